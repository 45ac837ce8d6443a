//! Labels of one machine word: 3⌊log₂ n⌋ + 1 bits, so 64 bits for up to 4,194,303 nodes.
//!
//! Two [`ShortLabel`]s of one tree give their nearest common ancestor and the next hop. They tell
//! no depth, distance or root, and any change of the tree may change every label.
//!
//! ```
//! use nca_label::short::{Direction, ShortLabel};
//! use nca_label::{Forest, NodeId};
//!
//! //     0
//! //    / \
//! //   1   2
//! //  / \
//! // 3   4
//! let forest = Forest::from_parents(&[None, Some(0), Some(0), Some(1), Some(1)])?;
//! let labels = forest.short_labels::<u64>()?;
//! let &[_, one, two, three, four] = labels.as_slice() else { unreachable!() };
//!
//! assert_eq!(three.nca(four), Some(one));
//! assert_eq!(one.direction(two), Some(Direction::Parent));
//! assert_eq!(labels.nca(NodeId(4), NodeId(2)), Some(NodeId(0)));
//!
//! let header: [u8; 8] = three.to_bits().to_be_bytes();
//! assert_eq!(ShortLabel::from_bits(u64::from_be_bytes(header)), three);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | You have | Use |
//! | --- | --- |
//! | the whole tree in one place | [`Forest::short_labels`](crate::Forest::short_labels) |
//! | a tree protocol written with `ss-core` | [`Host::with_short_labels`](crate::Host::with_short_labels) |
//! | a protocol with its own runtime | [`Variables::update`], or the [`rules`] one by one |
//!
//! All three give the same labels, and the last two mend them after any corruption. The bound is
//! that of Alstrup, Halvorsen and Larsen (SODA 2014), whose encoder is central.
//!
//! On a `Host`, a tree that is too large for the word falls silent, and is not legitimate. Its root
//! has a `size.count` above `Word::MAX_NODES`. The nodes whose labels do not fit have `NONE`, and
//! the others their right ones.
//!
//! A signed database column holds a label as `bits as i64`. Only trees of 2,097,152 nodes or more
//! have negative ones.

mod decoder;
mod encoder;
mod label;
mod labels;
mod layer;
pub mod rules;
mod word;

pub use decoder::Direction;
pub use label::ShortLabel;
pub use labels::{ShortLabels, TreeTooLarge};
pub use layer::{Labelled, Short};
pub use rules::Variables;
pub use word::Word;
