//! The files that a run may write.

use std::path::{Path, PathBuf};

use ss_core::io::{Format, write};
use ss_core::trace::Trace;
use ss_core::{Legend, Network};
use ss_examples::Failure;
use ss_examples::input::Number;
use ss_examples::output::{check_writable, save_all};
use ss_mst::Solution;

use crate::simulation::Simulation;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Files (written only if the network stabilizes)")]
pub struct FileArgs {
    /// Write the tree, as .txt, .edgelist, .ncol, .csv, .tsv, .dot, .gv, .graphml or .json
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write the whole run as a page that plays it
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    /// Write a picture of the final tree
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

fn format_of(path: &Path) -> Result<Format, Failure> {
    let format = Format::from_path(path).filter(|format| format.is_writable());
    Ok(format.ok_or_else(|| format!("--output {}: end the name in .txt, .edgelist, .ncol, .csv, .tsv, .dot, .gv, .graphml or .json", path.display()))?)
}

impl FileArgs {
    fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.output, &self.html, &self.svg].into_iter().flatten()
    }

    pub fn is_any(&self) -> bool {
        self.paths().next().is_some()
    }

    /// Fails before the run if an output could not be written, or would replace the input.
    pub fn check(&self, input: Option<&Path>) -> Result<(), Failure> {
        let input = input.and_then(|input| input.canonicalize().ok());
        if let Some(path) =
            self.paths().find(|path| input.is_some() && path.canonicalize().ok() == input)
        {
            return Err(format!("{} is the input, and would be lost", path.display()).into());
        }
        self.output.as_deref().map(format_of).transpose()?;
        if let Some(twice) =
            self.paths().find(|&path| self.paths().filter(|&other| other == path).count() > 1)
        {
            return Err(format!("{} is given for two outputs", twice.display()).into());
        }
        self.paths().try_for_each(|path| check_writable(path))
    }

    /// Writes the files that were asked for, through [`save_all`]. `run` is the recording for `--html`.
    pub fn save<W: Number>(
        &self,
        simulation: &dyn Simulation<W>,
        solution: &Solution<W>,
        legend: &Legend,
        run: Option<Trace>,
        title: &str,
    ) -> Result<(), Failure> {
        let mut files = Vec::new();
        if let Some(path) = self.output.as_deref() {
            let edges = solution.edges().map(|edge| (edge.child, edge.parent, *edge.weight));
            let tree = Network::new(simulation.network().ids().iter().copied(), edges)?;
            let text = write(format_of(path)?, &tree, legend)
                .map_err(|error| format!("--output {}: {error}", path.display()))?;
            files.push((path, text));
        }
        if let Some(path) = self.svg.as_deref() {
            let picture = simulation.picture(legend).map_err(|error| format!("--svg: {error}"))?;
            files.push((path, picture.title(title).to_svg()));
        }
        if let Some((path, run)) = self.html.as_deref().zip(run) {
            files.push((path, run.title(title).to_html()));
        }
        save_all(&files)
    }
}
