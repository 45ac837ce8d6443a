//! The network that a program is asked to run on.

use std::fmt::Display;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use serde::{Serialize, de::DeserializeOwned};
use ss_core::generate::Family;
use ss_core::io::{Decimal, Format, Reader, Zero};
use ss_core::{Legend, Network, NodeId};

use crate::{Failure, cities};

/// The weights that the programs work with.
pub trait Number:
    ss_mst::Weight
    + Copy
    + Display
    + FromStr<Err: Display>
    + Into<Decimal>
    + Serialize
    + DeserializeOwned
    + Send
    + Sync
{
}

impl Number for u64 {}
impl Number for Decimal {}

/// The command-line options that choose a network.
#[derive(Clone, Debug, clap::Args)]
pub struct NetworkArgs {
    /// A graph file, or - for standard input [default: 30 European cities]
    pub file: Option<PathBuf>,
    /// A random network: sparse, grid, ring, rising, path, star, complete, tree, geometric or scale-free
    #[arg(long, value_name = "FAMILY:N", value_parser = family_and_size, conflicts_with = "file")]
    pub generate: Option<(Family, usize)>,
    /// The file's format: edgelist, csv, tsv, matrix, mtx, dimacs, pajek, dot, graphml, gexf, gml or json [default: detected]
    #[arg(long, requires = "file", conflicts_with = "generate")]
    pub format: Option<Format>,
    /// The attribute or column that holds the weights [default: weight, or the third column]
    #[arg(long, value_name = "ATTR", requires = "file", conflicts_with = "generate")]
    pub weight: Option<String>,
    /// The columns of a table that hold the ends of each edge, by name or by number [default: detected]
    #[arg(long, num_args = 2, value_names = ["SOURCE", "TARGET"], action = clap::ArgAction::Set, requires = "file", conflicts_with = "generate")]
    pub ends: Vec<String>,
    /// The attribute that names the nodes, such as label [default: their ids]
    #[arg(long, value_name = "ATTR", requires = "file", conflicts_with = "generate")]
    pub names: Option<String>,
    /// The file's encoding, such as windows-1251 [default: detected]
    #[arg(long, requires = "file", conflicts_with = "generate")]
    pub encoding: Option<String>,
    /// What a zero in a matrix means: link, as between identical samples, or no-link [default: no-link]
    #[arg(long, value_name = "MEANING", value_parser = meaning_of_zero, requires = "file", conflicts_with = "generate")]
    pub zero: Option<Zero>,
}

fn meaning_of_zero(text: &str) -> Result<Zero, Failure> {
    match text {
        "link" => Ok(Zero::Link),
        "no-link" => Ok(Zero::NoLink),
        _ => Err("choose link or no-link".into()),
    }
}

fn family_and_size(text: &str) -> Result<(Family, usize), Failure> {
    let (family, size) = text.split_once(':').ok_or("write FAMILY:N, such as grid:100")?;
    Ok((family.parse()?, size.parse().map_err(|_| format!("{size:?} is not a number of nodes"))?))
}

/// A network, and what to call it and its nodes.
#[derive(Clone, Debug)]
pub struct Input<W> {
    /// The file's name, or the like.
    pub title: String,
    /// The network.
    pub network: Network<W>,
    /// The names and positions.
    pub legend: Legend,
}

/// An [`Input`] with the smaller weight type that holds its weights.
#[derive(Clone, Debug)]
pub enum AnyInput {
    /// Generated or built in.
    Whole(Input<u64>),
    /// From a file.
    Exact(Input<Decimal>),
}

impl AnyInput {
    /// The same input with decimal weights.
    pub fn into_exact(self) -> Input<Decimal> {
        match self {
            Self::Whole(Input { title, network, legend }) => {
                Input { title, network: network.map_weights(|&weight| weight.into()), legend }
            }
            Self::Exact(input) => input,
        }
    }
}

impl NetworkArgs {
    /// Reads or generates the network, and prints the reader's notes on standard error.
    /// A generated one gets positions only if it is `to_be_drawn`.
    ///
    /// # Errors
    /// If the file is no graph, or the network would be too large.
    pub fn load(&self, seed: u64, to_be_drawn: bool) -> Result<AnyInput, Failure> {
        let (title, (network, legend)) = match (&self.file, self.generate) {
            (Some(path), _) => return self.read(path).map(AnyInput::Exact),
            (None, Some((family, nodes))) if to_be_drawn => {
                (format!("{family}:{nodes}"), family.generate_with_legend(nodes, seed)?)
            }
            (None, Some((family, nodes))) => {
                (format!("{family}:{nodes}"), (family.generate(nodes, seed)?, Legend::new()))
            }
            (None, None) => ("European cities (km)".into(), cities::europe()?),
        };
        Ok(AnyInput::Whole(Input { title, network, legend }))
    }

    fn read(&self, path: &Path) -> Result<Input<Decimal>, Failure> {
        let mut reader = self.format.into_iter().fold(Reader::new(), Reader::format);
        reader = self.weight.iter().fold(reader, Reader::weight);
        reader = self.ends.chunks(2).fold(reader, |reader, ends| reader.ends(&ends[0], &ends[1]));
        reader = self.names.iter().fold(reader, Reader::names);
        reader = self.encoding.iter().fold(reader, Reader::encoding);
        reader = self.zero.into_iter().fold(reader, Reader::zero);
        let (title, file) = if is_standard_input(path) {
            (
                "standard input".into(),
                reader
                    .read(&read_bytes(path)?)
                    .map_err(|error| format!("standard input: {error}"))?,
            )
        } else {
            (
                path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
                reader.read_path(path)?,
            )
        };
        file.notes.iter().for_each(|note| eprintln!("note: {note}"));
        Ok(Input { title, network: file.network, legend: file.legend })
    }
}

/// Whether `path` is `-`.
pub fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

/// The content of a file, or of standard input for `-`.
///
/// # Errors
/// With the file's name, if it cannot be read.
pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    let read = if is_standard_input(path) {
        std::io::stdin().read_to_end(&mut bytes).map(|_| bytes)
    } else {
        std::fs::read(path)
    };
    Ok(read.map_err(|error| format!("{}: {error}", path.display()))?)
}

impl<W> Input<W> {
    /// The node that the option `flag` names.
    ///
    /// # Errors
    /// If there is none.
    pub fn node(&self, flag: &str, name: &str) -> Result<NodeId, Failure> {
        Ok(self
            .legend
            .find(self.network.ids(), name)
            .ok_or_else(|| format!("{flag}: there is no node called {name:?}"))?)
    }
}
