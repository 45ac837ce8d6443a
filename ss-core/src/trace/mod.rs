//! Recording a run, and showing it as one HTML page that works offline, or as an SVG picture.
//!
//! Needs the `trace` feature.
//!
//! ```
//! use ss_core::sim::{Budget, Simulator, Until};
//! use ss_core::trace::{Recorder, Trace};
//! # use ss_core::*;
#![doc = include_str!("../doc_fixture.md")]
//!
//! let mut simulator = Simulator::builder(Maximum, Ring::new(8).network()?).arbitrary_start().build();
//! let mut recorder = Recorder::new(Legend::new());
//! recorder.start(&simulator);
//! let _ = simulator.run_observed(Until::Legitimate, Budget::rounds(50), |step| recorder.step(step));
//! let trace = recorder.finish()?;
//!
//! assert!(trace.to_html().starts_with("<!DOCTYPE html>"));
//! assert_eq!(Trace::from_json(&trace.to_json())?, trace);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod data;
mod html;
mod layout;
mod log;
mod recorder;
mod sketch;
mod svg;

pub use data::{Trace, TraceError};
pub use recorder::Recorder;
pub use sketch::{Draw, Sketch, Stroke};
