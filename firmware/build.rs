//! Gives the linker the memory map of the board that goes with the target.

use std::path::PathBuf;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    let target = env::var("TARGET").map_err(io::Error::other)?;
    if !target.contains("-none-") {
        return Ok(());
    }
    let (flash, ram) = match target.split('-').next() {
        Some("thumbv6m") => ("0x00000000, LENGTH = 256K", "0x20000000, LENGTH = 16K"),
        _ if env::var_os("CARGO_FEATURE_HELIUM").is_some() => {
            ("0x00000000, LENGTH = 512K", "0x20000000, LENGTH = 512K")
        }
        Some("thumbv8m.main") => ("0x10000000, LENGTH = 4M", "0x38000000, LENGTH = 512K"),
        Some("riscv32imac") => ("0x80000000, LENGTH = 4M", "0x80400000, LENGTH = 512K"),
        _ => ("0x00000000, LENGTH = 4M", "0x20000000, LENGTH = 512K"),
    };
    let folder = PathBuf::from(env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?);
    let mut map = format!("MEMORY {{\n  FLASH : ORIGIN = {flash}\n  RAM : ORIGIN = {ram}\n}}\n");
    if target.starts_with("riscv") {
        for (region, memory) in ["TEXT", "RODATA", "DATA", "BSS", "HEAP", "STACK"]
            .iter()
            .zip(["FLASH", "FLASH", "RAM", "RAM", "RAM", "RAM"])
        {
            map += &format!("REGION_ALIAS(\"REGION_{region}\", {memory});\n");
        }
        println!("cargo::rustc-link-arg-bins=-Tmemory.x");
    }
    fs::write(folder.join("memory.x"), map)?;
    println!("cargo::rustc-link-search={}", folder.display());
    println!("cargo::rustc-link-arg-bins=-Tlink.x");
    if env!("CARGO_PKG_NAME") != "conformance" {
        println!("cargo::rustc-link-arg-bins=-Tdefmt.x");
    }
    Ok(())
}
