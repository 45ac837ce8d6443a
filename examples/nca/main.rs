//! Labels a tree from a file, and answers nearest-common-ancestor queries from the labels.

mod columns;
mod detect;
mod ncbi;
mod newick;
mod queries;
mod rows;
mod table;
mod tree;

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use nca_label::short::ShortLabels;
use nca_label::{Forest, Labels, NodeId};
use ss_core::io::Reader;
use ss_examples::input::{is_standard_input, read_bytes};
use ss_examples::output::{print, printable};
use ss_examples::{Failure, exit_code};

use detect::Format;
use tree::Tree;

const LANGUAGES: &str = "Germanic Indo-European\nRomance Indo-European\nWest Germanic\nNorth Germanic\n\
    English West\nDutch West\nGerman West\nSwedish North\nFrench Romance\nSpanish Romance\n";

/// Labels a tree or forest, and answers queries from the labels alone.
#[derive(Parser)]
#[command(name = "nca")]
struct Args {
    /// `child parent` lines, CSV, TSV, Newick or NCBI's nodes.dmp; - for standard input [default: a family of languages]
    tree: Option<PathBuf>,
    /// Two names a line, with spaces, a tab or a comma between; for each, print the nearest common ancestor, or `none` across trees
    #[arg(long, value_name = "FILE")]
    queries: Option<PathBuf>,
    /// Use labels of one machine word
    #[arg(long)]
    short: bool,
    /// The tree's format [default: detected]
    #[arg(long, requires = "tree")]
    format: Option<Format>,
    /// A table's columns, by name or by number from 1 [default: detected]
    #[arg(long, num_args = 2, value_names = ["CHILD", "PARENT"], action = clap::ArgAction::Set, requires = "tree")]
    columns: Vec<String>,
    /// The encoding of both files, such as windows-1251 [default: detected]
    #[arg(long)]
    encoding: Option<String>,
}

enum AnyLabels {
    Paper(Labels),
    /// A label is the same number in every word that holds it, so the widest serves all trees.
    Short(ShortLabels<u128>),
}

impl AnyLabels {
    fn of(forest: &Forest, is_short: bool) -> Result<Self, Failure> {
        Ok(if is_short {
            Self::Short(forest.short_labels()?)
        } else {
            Self::Paper(forest.labels())
        })
    }

    fn nca(&self, [a, b]: [usize; 2]) -> Option<usize> {
        let (a, b) = (NodeId(a as u64), NodeId(b as u64));
        let ancestor = match self {
            Self::Paper(labels) => labels.nca(a, b),
            Self::Short(labels) => labels.nca(a, b),
        };
        ancestor.map(|ancestor| ancestor.0 as usize)
    }

    fn label(&self, node: usize) -> &dyn Display {
        match self {
            Self::Paper(labels) => &labels.as_slice()[node],
            Self::Short(labels) => &labels.as_slice()[node],
        }
    }
}

fn main() -> ExitCode {
    exit_code(run(&Args::parse()).map(|()| true))
}

fn in_file(path: &Path, message: impl Display) -> String {
    format!("{}: {message}", path.display())
}

fn note(path: &Path, message: impl Display) {
    eprintln!("note: {}", in_file(path, message));
}

impl Args {
    fn read_text(&self, path: &Path) -> Result<String, Failure> {
        let reader = self.encoding.iter().fold(Reader::new(), Reader::encoding);
        let (text, notes) =
            reader.read_text(&read_bytes(path)?).map_err(|error| in_file(path, error))?;
        notes.iter().for_each(|message| note(path, message));
        Ok(text)
    }

    fn read_tree(&self) -> Result<(Tree, Forest), Failure> {
        let (path, text) = match &self.tree {
            Some(path) => (path.as_path(), self.read_text(path)?),
            None => (Path::new("the built-in tree"), LANGUAGES.into()),
        };
        let columns = self.columns.as_slice().try_into().ok();
        let tree = detect::read(&text, path, self.format, columns)
            .map_err(|error| in_file(path, error))?;
        let forest = tree.forest().map_err(|error| in_file(path, error))?;
        tree.notes.iter().for_each(|message| note(path, message));
        if self.short && self.queries.is_none() && tree.root_count() > 1 {
            note(path, "there are several trees, and short labels compare only within one");
        }
        Ok((tree, forest))
    }
}

fn run(args: &Args) -> Result<(), Failure> {
    if [&args.tree, &args.queries].iter().all(|path| path.as_deref().is_some_and(is_standard_input))
    {
        return Err("the tree and the queries cannot both come from standard input".into());
    }
    let (tree, forest) = args.read_tree()?;
    let labels = AnyLabels::of(&forest, args.short)?;
    let name = |node| printable(tree.name(node));
    let output: Vec<String> = match &args.queries {
        Some(path) => queries::read(&args.read_text(path)?, &tree)
            .map_err(|error| in_file(path, error))?
            .into_iter()
            .map(|pair| labels.nca(pair).map_or("none".into(), name))
            .collect(),
        None => {
            (0..tree.len()).map(|node| format!("{}\t{}", name(node), labels.label(node))).collect()
        }
    };
    if output.is_empty() { Ok(()) } else { print(&output.join("\n")) }
}
