//! Each answer as JSON and as a table, the same from every front end.
