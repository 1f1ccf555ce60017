#![doc = include_str!("../README.md")]

#[macro_use]
mod options;

mod answer;
mod asker;
mod beside;
mod error;
mod fields;
mod form;
mod json;
mod model;
mod originals;
mod part;
mod questions;
mod read;
#[doc(hidden)]
pub mod released;
mod reliable;
pub mod request;
mod security;
mod steps;
#[doc(hidden)]
pub mod text;
mod values;

pub use answer::{Answer, Status};
pub use asker::{Asker, Front};
pub use error::{AskError, ErrorKind};
pub use form::Form;
pub use json::tree::Value;
pub use model::Model;
pub use part::{Held, Part};
pub use request::Request;
// What the project's own front ends share. It may change in any release.
#[doc(hidden)]
pub use {
    json::open_object::OpenObject,
    originals::{Kind, Originals},
    part::Facts,
    read::{Costs, Files, Needs, Purpose},
};
