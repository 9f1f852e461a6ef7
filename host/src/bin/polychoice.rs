//! The `polychoice` program.

fn main() -> std::process::ExitCode {
    polychoice::cli::main(std::env::args_os()).into()
}
