//! Copies of this program that never outlive it.
//!
//! A child reads one line of orders from its standard input, and exits when that input closes,
//! which the system sees to even if the parent is killed.

use std::ffi::OsStr;
use std::io::{self, BufRead, BufReader, Write};
use std::net::SocketAddr;
use std::process::{self, ChildStdout, Command, Stdio};
use std::thread;

use serde::{Serialize, de::DeserializeOwned};

use crate::Failure;

/// A running copy. Dropping it kills it.
#[derive(Debug)]
pub struct Child(process::Child);

/// A child that has bound its socket.
#[derive(Debug)]
pub struct Started {
    /// The process.
    pub child: Child,
    /// Where it listens.
    pub address: SocketAddr,
    /// The rest of its standard output.
    pub output: BufReader<ChildStdout>,
}

impl Child {
    /// Starts this program with `arguments`, and waits until it calls [`await_orders`].
    ///
    /// # Errors
    /// If it cannot be started, or ends first.
    pub fn start(
        arguments: impl IntoIterator<Item = impl AsRef<OsStr>>,
    ) -> Result<Started, Failure> {
        let spawned = Command::new(std::env::current_exe()?)
            .args(arguments)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn();
        let mut child = Self(spawned.map_err(|error| format!("cannot start a process: {error}"))?);
        let mut output = BufReader::new(child.0.stdout.take().ok_or("a process has no output")?);
        let mut line = String::new();
        output.read_line(&mut line)?;
        let address = line.trim().parse().map_err(|_| "a process ended before it had a socket")?;
        Ok(Started { child, address, output })
    }

    /// Gives the child its orders.
    ///
    /// # Errors
    /// If it has ended.
    pub fn order(&mut self, orders: &impl Serialize) -> Result<(), Failure> {
        let input = self.0.stdin.as_mut().ok_or("a process has no input")?;
        Ok(writeln!(input, "{}", serde_json::to_string(orders)?)
            .map_err(|error| format!("a process was lost: {error}"))?)
    }
}

impl Drop for Child {
    fn drop(&mut self) {
        // It may have ended already, which is as good.
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// In a child: tells the parent `address`, returns its orders, and from then on exits with it.
///
/// # Errors
/// If the parent has gone.
pub fn await_orders<O: DeserializeOwned>(address: SocketAddr) -> Result<O, Failure> {
    writeln!(io::stdout(), "{address}")?;
    let mut line = String::new();
    io::stdin().read_line(&mut line)?;
    thread::spawn(|| {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        process::exit(0);
    });
    Ok(serde_json::from_str(&line).map_err(|_| "the launcher has gone")?)
}
