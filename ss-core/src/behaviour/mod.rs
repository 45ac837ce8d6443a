//! What an algorithm must do once it is legitimate.
