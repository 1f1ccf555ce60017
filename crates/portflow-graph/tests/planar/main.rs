//! Embeddings and their transformations, against definitions that are worked out afresh here.

mod drawings;
mod embeddings;
mod families;
mod obstructions;
mod transformations;
