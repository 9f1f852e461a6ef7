//! The library and the command line, from outside.

mod answers;
mod anytime;
mod balanced_cuts;
mod cases;
mod constraints;
mod cuts;
mod derived;
mod discrepancy;
mod graph_files;
mod integers;
mod layers;
mod manual;
mod model_files;
mod models;
mod outputs;
mod penalties;
mod program_files;
mod recognition;
mod robustness;
mod rounded;
mod rows;
mod saved_by_tools;
mod stored;
mod support;
mod techniques;
