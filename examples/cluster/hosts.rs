//! Where the processes are: started here, or listed in a host file, under timely's option names.

use std::net::TcpListener;
use std::path::PathBuf;

use clap::value_parser;
use serde::{Serialize, de::DeserializeOwned};
use ss_core::Algorithm;
use ss_core::cluster::Cluster;
use ss_core::io::Reader;
use ss_examples::Failure;
use ss_examples::children::{Child, await_orders};
use ss_examples::input::read_bytes;

#[derive(clap::Args)]
pub struct HostArgs {
    /// The number of processes [default: the lines of the host file, or 1]
    #[arg(short = 'n', long, value_name = "N", value_parser = value_parser!(u16).range(1..=256))]
    processes: Option<u16>,
    /// A file with one HOST:PORT for each process; start each yourself, with its --process
    #[arg(short = 'h', long, value_name = "FILE", requires = "process")]
    hostfile: Option<PathBuf>,
    /// Which line of the host file this process is, from 0; process 0 prints the result
    #[arg(short = 'p', long, value_name = "INDEX", requires = "hostfile")]
    process: Option<usize>,
    /// Take the addresses from a launcher, and end with it
    #[arg(long, hide = true)]
    launched: bool,
}

impl HostArgs {
    /// The cluster with its addresses, this process's index, and any processes that it started.
    pub fn join<
        A: Algorithm<State: Serialize + DeserializeOwned + Send> + Send + Sync + 'static,
    >(
        &self,
        cluster: Cluster<A>,
    ) -> Result<(Cluster<A>, usize, Vec<Child>), Failure> {
        if let (Some(path), Some(index)) = (&self.hostfile, self.process) {
            let lines = Reader::new()
                .read_words(&read_bytes(path)?)
                .map_err(|error| format!("{}: {error}", path.display()))?;
            let wanted = self.processes.map_or(lines.len(), usize::from);
            if lines.len() < wanted || index >= wanted {
                return Err(format!(
                    "{}: {} addresses are too few for process {index} of {wanted}",
                    path.display(),
                    lines.len()
                )
                .into());
            }
            let addresses =
                lines.into_iter().take(wanted).map(|line| line.words.join(" ")).collect();
            return Ok((cluster.processes(index, addresses), index, Vec::new()));
        }

        let listener = TcpListener::bind("127.0.0.1:0")?;
        if self.launched {
            let (index, addresses): (usize, Vec<String>) = await_orders(listener.local_addr()?)?;
            return Ok((cluster.processes(index, addresses).listener(listener), index, Vec::new()));
        }
        let (mut addresses, mut children) = (vec![listener.local_addr()?.to_string()], Vec::new());
        for _ in 1..self.processes.unwrap_or(1) {
            let started =
                Child::start(["--launched".into()].into_iter().chain(std::env::args_os().skip(1)))?;
            addresses.push(started.address.to_string());
            children.push(started.child);
        }
        for (child, index) in children.iter_mut().zip(1_usize..) {
            child.order(&(index, &addresses))?;
        }
        Ok((cluster.processes(0, addresses).listener(listener), 0, children))
    }
}
