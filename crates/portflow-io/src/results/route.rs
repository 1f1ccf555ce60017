//! Many commodities.
