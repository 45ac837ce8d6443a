//! The output, and the count of its cases.

use std::collections::BTreeMap;
use std::error::Error;
use std::io::{BufWriter, StdoutLock, Write, stdout};

use crate::text::Text;

pub type Outcome<T = ()> = Result<T, Box<dyn Error>>;

/// The least number of cases of each kind. Every kind has several times as many, whatever the seed.
const FEW: usize = 200;

/// The cases of one algorithm.
pub struct Cases {
    subject: &'static str,
    output: BufWriter<StdoutLock<'static>>,
    line: String,
    counts: BTreeMap<&'static str, usize>,
}

impl Cases {
    pub fn new(subject: &'static str) -> Self {
        let output = BufWriter::with_capacity(1 << 16, stdout().lock());
        Self { subject, output, line: String::new(), counts: BTreeMap::new() }
    }

    /// Writes a case, and counts it under `kind`, such as the name of the enabled rule.
    pub fn write(&mut self, kind: &'static str, question: &dyn Text, answer: &dyn Text) -> Outcome {
        *self.counts.entry(kind).or_default() += 1;
        self.line.clear();
        (self.subject, question).write(&mut self.line);
        self.line.push('\t');
        answer.write(&mut self.line);
        self.line.push('\n');
        Ok(self.output.write_all(self.line.as_bytes())?)
    }

    pub fn count(&self) -> usize {
        self.counts.values().sum()
    }

    /// Prints the counts, and fails if one of `kinds` has few cases.
    pub fn finish(&mut self, kinds: &[&str]) -> Outcome {
        self.output.flush()?;
        let counts = self.counts.iter().map(|(kind, count)| format!("{kind} {count}"));
        eprintln!("{}: {}", self.subject, Vec::from_iter(counts).join(", "));
        match kinds.iter().find(|&kind| self.counts.get(kind).is_none_or(|&count| count < FEW)) {
            Some(kind) => Err(format!("{}: fewer than {FEW} cases of {kind}", self.subject).into()),
            None => Ok(()),
        }
    }
}
