//! Parts under physics: their equivalents, and whether one can replace another.

mod beyond;
mod cover;
mod equivalent;
mod few;
mod idle;
mod kron;
mod mimicry;
mod sums;

pub use beyond::Excess;
pub use equivalent::Equivalent;

impl super::Physics<'_> {
    /// A reduced network has other nodes and arcs than those that keys or a base case speak of.
    fn refuse_rules(&self) -> Result<(), super::Error> {
        match self.keys.is_some() || self.base.is_some() {
            true => Err(super::Error::Setting("a typing keeps neither keys nor a base case")),
            false => Ok(()),
        }
    }
}
