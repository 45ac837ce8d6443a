//! Labels a tree from a file, and answers nearest-common-ancestor queries from the labels.

mod labels;
mod queries;

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use graph_files::trees::{Tree, TreeFormat, TreeReader};
use graph_files::{Reader, Setting};
use ss_examples::input::{is_standard_input, read_bytes};
use ss_examples::output::printable;
use ss_examples::{Failure, exit_code};

use labels::AnyLabels;

const LANGUAGES: &str = "Germanic Indo-European\nRomance Indo-European\nWest Germanic\nNorth Germanic\n\
    English West\nDutch West\nGerman West\nSwedish North\nFrench Romance\nSpanish Romance\n";

/// How many queries are answered together.
const BATCH: usize = 256;

/// Labels a tree or forest, and answers queries from the labels alone.
#[derive(Parser)]
#[command(name = "nca")]
struct Args {
    /// `child parent` lines, CSV, TSV, Newick, NEXUS, lineages and other paths, or NCBI's nodes.dmp; - for standard input [default: a family of languages]
    tree: Option<PathBuf>,
    /// Two or more names a line, with spaces, tabs or commas between; for each line, print the nearest common ancestor, `none` across trees, or `?` after an error
    #[arg(long, value_name = "FILE")]
    queries: Option<PathBuf>,
    /// Use labels of one machine word
    #[arg(long)]
    short: bool,
    /// The tree's format [default: detected]
    #[arg(long, requires = "tree")]
    format: Option<Format>,
    /// A table's columns, by name or by number from 1; with --format lineage the id's and the path's, or the path's twice if there are no ids [default: detected]
    #[arg(long, num_args = 2, value_names = ["CHILD", "PARENT"], action = clap::ArgAction::Set, requires = "tree")]
    columns: Vec<String>,
    /// The encoding of both files, such as windows-1251 [default: detected]
    #[arg(long)]
    encoding: Option<String>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// `child parent` lines
    List,
    /// Cells between commas, semicolons or bars
    Csv,
    /// Cells between tabs
    Tsv,
    /// Such as ((A,B)C,D);
    Newick,
    /// Newick in a trees block, with a translate table or without
    Nexus,
    /// Paths such as a;b;c or a/b/c, or a column for each rank, with ids or without
    Lineage,
    /// The NCBI taxonomy's nodes.dmp
    Ncbi,
}

impl From<Format> for TreeFormat {
    fn from(format: Format) -> Self {
        match format {
            Format::List => Self::List,
            Format::Csv => Self::Csv,
            Format::Tsv => Self::Tsv,
            Format::Newick => Self::Newick,
            Format::Nexus => Self::Nexus,
            Format::Lineage => Self::Lineage,
            Format::Ncbi => Self::Ncbi,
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
    fn read_tree(&self) -> Result<Tree, Failure> {
        let mut reader = TreeReader::new().spell_settings(Setting::as_flag);
        let Some(path) = &self.tree else { return Ok(reader.read(LANGUAGES.as_bytes())?.tree) };
        reader = self.format.map(TreeFormat::from).into_iter().fold(reader, TreeReader::format);
        reader = self.encoding.iter().fold(reader, TreeReader::encoding);
        if let [child, parent] = &self.columns[..] {
            reader = reader.columns(child, parent);
        }
        let file = if is_standard_input(path) {
            reader.read(&read_bytes(path)?).map_err(|error| in_file(path, error))?
        } else {
            reader.read_path(path)?
        };
        file.notes.iter().for_each(|message| note(path, message));
        if self.short && self.queries.is_none() && file.tree.roots().nth(1).is_some() {
            note(path, "there are several trees, and short labels compare only within one");
        }
        Ok(file.tree)
    }

    fn read_queries(&self, path: &Path) -> Result<String, Failure> {
        let reader = self.encoding.iter().fold(Reader::new(), Reader::encoding);
        let (text, notes) =
            reader.read_text(&read_bytes(path)?).map_err(|error| in_file(path, error))?;
        notes.iter().for_each(|message| note(path, message));
        Ok(text)
    }
}

fn run(args: &Args) -> Result<(), Failure> {
    if [&args.tree, &args.queries].iter().all(|path| path.as_deref().is_some_and(is_standard_input))
    {
        return Err("the tree and the queries cannot both come from standard input".into());
    }
    let tree = args.read_tree()?;
    let queries = args.queries.as_deref().map(|path| args.read_queries(path)).transpose()?;
    let labels = AnyLabels::of(&tree, args.short)?;

    let mut output = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let mut unanswered = 0;
    let written = match args.queries.as_deref().zip(queries.as_deref()) {
        Some((path, queries)) => {
            answer(queries, &tree, &labels, &mut output, &mut |line, cause| {
                unanswered += 1;
                eprintln!("error: {}", in_file(path, format_args!("line {line}: {cause}")));
            })
        }
        None => print_labels(&tree, &labels, &mut output),
    };
    match written.and_then(|()| output.flush()) {
        // A reader that has gone, such as `head`, is no failure.
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(format!("standard output: {error}").into())
        }
        _ if unanswered > 0 => {
            Err(format!("queries without an answer, printed as `?`: {unanswered}").into())
        }
        _ => Ok(()),
    }
}

fn print_labels(tree: &Tree, labels: &AnyLabels, output: &mut impl Write) -> io::Result<()> {
    for node in 0..tree.node_count() {
        write_name(&tree.name(node), output)?;
        output.write_all(b"\t")?;
        labels.write(node, output)?;
        output.write_all(b"\n")?;
    }
    Ok(())
}

/// Prints a line for each query, so that the answers stay beside their questions even where one
/// fails. `report` gets the line's number and the cause.
fn answer(
    queries: &str,
    tree: &Tree,
    labels: &AnyLabels,
    output: &mut impl Write,
    report: &mut dyn FnMut(usize, String),
) -> io::Result<()> {
    let (mut lines, mut numbers) = (queries.lines().peekable(), 1..);
    while lines.peek().is_some() {
        // Each stage is a short loop of its own, so that the processor overlaps its cache misses.
        let batch = queries::read(&Vec::from_iter(lines.by_ref().take(BATCH)), tree);
        let sets = Vec::from_iter(
            batch
                .into_iter()
                .zip(&mut numbers)
                .filter_map(|(query, number)| Some(query?.map_err(|cause| report(number, cause)))),
        );
        let ancestors =
            Vec::from_iter(sets.into_iter().map(|set| Ok(labels.common_ancestor(&set?))));
        let answers = Vec::from_iter(ancestors.into_iter().map(|ancestor| match ancestor {
            Ok(Some(ancestor)) => tree.name(ancestor),
            Ok(None) => "none".into(),
            Err(()) => "?".into(),
        }));
        for answer in answers {
            write_name(&answer, output)?;
            output.write_all(b"\n")?;
        }
    }
    Ok(())
}

fn write_name(name: &str, output: &mut impl Write) -> io::Result<()> {
    if name.contains(char::is_control) {
        output.write_all(printable(name).as_bytes())
    } else {
        output.write_all(name.as_bytes())
    }
}
