//! Refuses the feature `helium` for processors that would fault on its instructions.

fn main() {
    let target = std::env::var("TARGET").unwrap_or_default();
    let is_older_arm = (target.starts_with("thumb") || target.starts_with("arm"))
        && target.contains("-none-")
        && !target.starts_with("thumbv8m.main");
    if is_older_arm && std::env::var_os("CARGO_FEATURE_HELIUM").is_some() {
        println!("cargo::error=the feature `helium` needs a thumbv8m.main target, not {target}");
    }
    println!("cargo::rerun-if-changed=build.rs");
}
