//! The library and the command line, from outside.

mod answers;
mod cuts;
mod discrepancy;
mod graph_files;
mod manual;
mod model_files;
mod models;
mod outputs;
mod robustness;
mod support;
