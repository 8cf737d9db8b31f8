//! Lists every RON file of the shipped rulesets, for `src/lib.rs` to embed, and their index if it was made from them.

use std::{env, fs, io, path::Path};

const INDEX: &str = "index.txt";

fn main() -> io::Result<()> {
    let root = env::current_dir()?;
    let mut files = Vec::new();
    collect(&root, "", &mut files)?;
    files.sort();
    let digest = digest(&files)?;
    println!("cargo::rustc-env=RULESETS_DIGEST={digest}");
    if fs::read_to_string(INDEX).is_ok_and(|index| index.lines().next() == Some(&digest)) {
        files.push(INDEX.to_owned());
    }
    let entries: String = files
        .iter()
        .map(|name| format!("({name:?}, include_str!(concat!(env!(\"CARGO_MANIFEST_DIR\"), \"/\", {name:?}))),\n"))
        .collect();
    println!("cargo::rerun-if-changed=.");
    let out = env::var_os("OUT_DIR").expect("cargo sets OUT_DIR");
    fs::write(Path::new(&out).join("files.rs"), format!("&[\n{entries}]"))
}

/// FNV-1a of the names and the texts, whatever their line ends.
fn digest(files: &[String]) -> io::Result<String> {
    let mut hash = 0xcbf2_9ce4_8422_2325_u64;
    for name in files {
        for byte in name.bytes().chain(fs::read(name)?).filter(|byte| *byte != b'\r') {
            hash = (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        }
    }
    Ok(format!("{hash:016x}"))
}

fn collect(directory: &Path, prefix: &str, files: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(directory)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if name.starts_with('.') || name == "target" {
            continue;
        }
        if entry.file_type()?.is_dir() {
            collect(&entry.path(), &format!("{prefix}{name}/"), files)?;
        } else if name.ends_with(".ron") {
            files.push(format!("{prefix}{name}"));
        }
    }
    Ok(())
}
