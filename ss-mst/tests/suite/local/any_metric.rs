//! The three metrics as one type, since each type costs the tests half a minute of compiling.

use serde::{Deserialize, Serialize};
use ss_core::Noise;
use ss_mst::Key;
use ss_mst::local::{BottleneckList, Bottlenecks, Distance, Hops, Length, Metric, Tree};

#[derive(Clone, Copy, Debug)]
pub enum AnyMetric {
    Hops,
    Distance,
    Bottlenecks { max_keys: usize },
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum AnyCost {
    Hops(u32),
    Length(Length),
    List(BottleneckList<u64>),
}

impl AnyMetric {
    pub const BOTTLENECKS: Self = Self::Bottlenecks { max_keys: 256 };

    pub fn tree(self) -> Tree<Self, u64> {
        Tree::new(self)
    }
}

impl Metric<u64> for AnyMetric {
    type Cost = AnyCost;

    fn name(&self) -> String {
        format!("{self:?}")
    }

    fn zero(&self) -> AnyCost {
        match self {
            Self::Hops => AnyCost::Hops(Metric::<u64>::zero(&Hops)),
            Self::Distance => AnyCost::Length(Metric::<u64>::zero(&Distance)),
            Self::Bottlenecks { .. } => AnyCost::List(Bottlenecks::new().zero()),
        }
    }

    fn extend(&self, cost: &AnyCost, link: Key<&u64>) -> Option<AnyCost> {
        match (*self, cost) {
            (Self::Hops, AnyCost::Hops(hops)) => Hops.extend(hops, link).map(AnyCost::Hops),
            (Self::Distance, AnyCost::Length(length)) => {
                Distance.extend(length, link).map(AnyCost::Length)
            }
            (Self::Bottlenecks { max_keys }, AnyCost::List(list)) => {
                Bottlenecks::with_max_keys(max_keys).extend(list, link).map(AnyCost::List)
            }
            _ => panic!("{cost:?} is no cost of {self:?}"),
        }
    }

    fn arbitrary_cost(&self, noise: &mut Noise<'_, u64>) -> AnyCost {
        match *self {
            Self::Hops => AnyCost::Hops(Hops.arbitrary_cost(noise)),
            Self::Distance => AnyCost::Length(Distance.arbitrary_cost(noise)),
            Self::Bottlenecks { max_keys } => {
                AnyCost::List(Bottlenecks::with_max_keys(max_keys).arbitrary_cost(noise))
            }
        }
    }
}
