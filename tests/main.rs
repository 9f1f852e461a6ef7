//! The library and the command line, from outside.

mod answers;
mod cuts;
mod graph_files;
mod model_files;
mod models;
mod support;
