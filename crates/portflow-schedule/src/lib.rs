#![doc = include_str!("../README.md")]

pub mod binding;
pub mod elimination;
