//! Ranges, lists and tuples as domains.

use alloc::{boxed::Box, sync::Arc, vec::Vec};
use core::ops::{Range, RangeInclusive};

use super::Domain;

/// The integers of up to 64 bits. One trait for all, so that `0..5` leaves its type open.
pub trait Integer: Copy + 'static {
    fn widen(self) -> i128;
    fn narrow(wide: i128) -> Self;
}

macro_rules! integers {
    ($($integer:ty)+) => {$(
        impl Integer for $integer {
            fn widen(self) -> i128 {
                self as i128
            }

            fn narrow(wide: i128) -> Self {
                wide as Self
            }
        }
    )+};
}

integers!(u8 u16 u32 u64 usize i8 i16 i32 i64 isize);

fn integers<T: Integer>(start: i128, end: i128) -> Domain<T> {
    Domain::new(
        move |_| Box::new((start..end).map(T::narrow)),
        move |_, rng| {
            (start < end).then(|| {
                let offset = match u64::try_from(end - start) {
                    Ok(count) => rng.below(count),
                    Err(_) => rng.next_u64(),
                };
                T::narrow(start + i128::from(offset))
            })
        },
    )
}

impl<T: Integer> From<Range<T>> for Domain<T> {
    fn from(range: Range<T>) -> Self {
        integers(range.start.widen(), range.end.widen())
    }
}

impl<T: Integer> From<RangeInclusive<T>> for Domain<T> {
    fn from(range: RangeInclusive<T>) -> Self {
        integers(range.start().widen(), range.end().widen() + 1)
    }
}

impl<S: Clone + Send + Sync + 'static> FromIterator<S> for Domain<S> {
    fn from_iter<I: IntoIterator<Item = S>>(values: I) -> Self {
        let listed = Arc::<[S]>::from_iter(values);
        let drawn = Arc::clone(&listed);
        Self::new(
            move |_| {
                let values = Arc::clone(&listed);
                Box::new((0..values.len()).map(move |at| values[at].clone()))
            },
            move |_, rng| rng.pick(&drawn).cloned(),
        )
    }
}

impl<S: Clone + Send + Sync + 'static> From<Vec<S>> for Domain<S> {
    fn from(values: Vec<S>) -> Self {
        Self::from_iter(values)
    }
}

impl<S: Clone + Send + Sync + 'static, const N: usize> From<[S; N]> for Domain<S> {
    fn from(values: [S; N]) -> Self {
        Self::from_iter(values)
    }
}

/// Every pair of values.
impl<A: Clone + 'static, B: Clone + 'static, X, Y> From<(X, Y)> for Domain<(A, B)>
where
    X: Into<Domain<A>>,
    Y: Into<Domain<B>>,
{
    fn from((left, right): (X, Y)) -> Self {
        let (left, right) = (left.into(), right.into());
        Self::new(
            move |site| {
                let rights = Arc::clone(&right.list);
                // Or an empty right side would be paired with all of a huge left one.
                let has_pairs = rights(site).next().is_some();
                let lefts = (left.list)(site).take_while(move |_| has_pairs);
                Box::new(lefts.flat_map(move |a| rights(site).map(move |b| (a.clone(), b))))
            },
            move |site, rng| Some(((left.draw)(site, rng)?, (right.draw)(site, rng)?)),
        )
    }
}

macro_rules! longer_tuple {
    ($($value:ident: $Value:ident in $Part:ident),+) => {
        /// Every combination of values.
        impl<A: Clone + 'static, X: Into<Domain<A>>, $($Value, $Part),+> From<(X, $($Part),+)>
            for Domain<(A, $($Value),+)>
        where
            $($Value: Clone + 'static, $Part: Into<Domain<$Value>>),+
        {
            fn from((first, $($value),+): (X, $($Part),+)) -> Self {
                let rest = Domain::<($($Value),+)>::from(($($value),+));
                Domain::<(A, _)>::from((first, rest)).map(|(a, ($($value),+))| (a, $($value),+))
            }
        }
    };
}

longer_tuple!(b: B in Y, c: C in Z);
longer_tuple!(b: B in Y, c: C in Z, d: D in U);
longer_tuple!(b: B in Y, c: C in Z, d: D in U, e: E in V);
