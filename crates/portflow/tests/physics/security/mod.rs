//! Screening, secure questions and domains, against solving with each line taken out.

mod domains;
mod grids;
mod oracle;
mod screening;
mod secure;
