//! The model: what a network is, what a node sees, and what an algorithm must say.

pub(crate) mod activation;
pub(crate) mod algorithm;
pub(crate) mod configuration;
pub(crate) mod cost;
pub(crate) mod dice;
pub(crate) mod fault;
pub(crate) mod gathered;
pub(crate) mod id;
pub(crate) mod legend;
pub(crate) mod legitimacy;
pub(crate) mod network;
pub(crate) mod noise;
pub(crate) mod path;
pub(crate) mod ring;
pub(crate) mod rng;
pub(crate) mod rule;
pub(crate) mod state_count;
pub(crate) mod topology;
pub(crate) mod view;
