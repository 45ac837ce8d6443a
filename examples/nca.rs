//! Labels a tree from a file, and answers nearest-common-ancestor queries from the labels.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use nca_label::{Forest, ForestError, Labels, NodeId};
use ss_core::io::{Reader, WordLine};
use ss_examples::input::{is_standard_input, read_bytes};
use ss_examples::output::{print, printable};
use ss_examples::{Failure, exit_code};

const LANGUAGES: &str = "Germanic Indo-European\nRomance Indo-European\nWest Germanic\nNorth Germanic\n\
    English West\nDutch West\nGerman West\nSwedish North\nFrench Romance\nSpanish Romance\n";

/// Labels a tree or forest, and answers queries from the labels alone.
#[derive(Parser)]
#[command(name = "nca")]
struct Args {
    /// `child parent` lines; a root needs no line, or stands alone [default: a family of languages]
    tree: Option<PathBuf>,
    /// `u v` lines; for each, print the nearest common ancestor, or `none` across trees
    #[arg(long, value_name = "FILE")]
    queries: Option<PathBuf>,
}

/// A node's id is its place in `nodes`: the order in which the file first names it.
#[derive(Default)]
struct Tree {
    nodes: Vec<Node>,
    ids: HashMap<String, usize>,
}

struct Node {
    name: String,
    /// With the line that gave it.
    parent: Option<(usize, usize)>,
}

impl Tree {
    fn id(&mut self, name: &str) -> usize {
        *self.ids.entry(name.into()).or_insert_with(|| {
            self.nodes.push(Node { name: name.into(), parent: None });
            self.nodes.len() - 1
        })
    }

    fn add(&mut self, WordLine { line, words, .. }: &WordLine) -> Result<(), String> {
        let (child, parent) = match &words[..] {
            [root] => (self.id(root), None),
            [child, parent] => (self.id(child), Some(self.id(parent))),
            _ => {
                return Err(format!(
                    "line {line}: expected `child parent`, found {} words",
                    words.len()
                ));
            }
        };
        let Some(parent) = parent else { return Ok(()) };
        match self.nodes[child].parent.get_or_insert((parent, *line)) {
            (known, first) if *known != parent => {
                Err(format!("line {line}: {:?} has another parent on line {first}", words[0]))
            }
            _ => Ok(()),
        }
    }

    fn labels(&self) -> Result<Labels, String> {
        let parents: Vec<Option<usize>> =
            self.nodes.iter().map(|node| Some(node.parent?.0)).collect();
        Forest::from_parents(&parents).map(|forest| forest.labels()).map_err(|error| match error {
            ForestError::Cycle(id) => {
                let Node { name, parent } = &self.nodes[id.0 as usize];
                format!("line {}: {name:?} is on a cycle", parent.map_or(0, |(_, line)| line))
            }
            other => other.to_string(),
        })
    }

    fn answer(
        &self,
        labels: &Labels,
        WordLine { line, words, .. }: &WordLine,
    ) -> Result<String, String> {
        let [u, v] = &words[..] else {
            return Err(format!("line {line}: expected `u v`, found {} words", words.len()));
        };
        let id = |name| {
            self.ids
                .get(name)
                .map(|&id| NodeId(id as u64))
                .ok_or(format!("line {line}: the tree has no node {name:?}"))
        };
        Ok(labels
            .nca(id(u)?, id(v)?)
            .map_or("none".into(), |ancestor| printable(&self.nodes[ancestor.0 as usize].name)))
    }
}

fn main() -> ExitCode {
    exit_code(run(&Args::parse()).map(|()| true))
}

fn in_file(path: &Path, error: impl std::fmt::Display) -> String {
    format!("{}: {error}", path.display())
}

fn run(args: &Args) -> Result<(), Failure> {
    if [&args.tree, &args.queries].iter().all(|path| path.as_deref().is_some_and(is_standard_input))
    {
        return Err("the tree and the queries cannot both come from standard input".into());
    }
    let (path, bytes) = match &args.tree {
        Some(path) => (path.as_path(), read_bytes(path)?),
        None => (Path::new("the built-in tree"), LANGUAGES.into()),
    };
    let mut tree = Tree::default();
    let lines = Reader::new().read_words(&bytes).map_err(|error| in_file(path, error))?;
    lines.first().ok_or_else(|| in_file(path, "the file has no nodes"))?;
    let labels = lines
        .iter()
        .try_for_each(|line| tree.add(line))
        .and_then(|()| tree.labels())
        .map_err(|error| in_file(path, error))?;

    let output: Vec<String> = match &args.queries {
        Some(path) => {
            let queries = Reader::new()
                .read_words(&read_bytes(path)?)
                .map_err(|error| in_file(path, error))?;
            queries
                .iter()
                .map(|query| tree.answer(&labels, query))
                .collect::<Result<_, _>>()
                .map_err(|error| in_file(path, error))?
        }
        None => labels
            .iter()
            .zip(&tree.nodes)
            .map(|((_, label), node)| format!("{}\t{label}", printable(&node.name)))
            .collect(),
    };
    if output.is_empty() { Ok(()) } else { print(&output.join("\n")) }
}
