//! Tells the linker, and the program, where libvosk is when the `vosk` feature is on.

fn main() {
    println!("cargo::rerun-if-env-changed=VOSK_LIB_DIR");
    if let (Some(_), Ok(folder)) = (std::env::var_os("CARGO_FEATURE_VOSK"), std::env::var("VOSK_LIB_DIR")) {
        println!("cargo::rustc-link-search=native={folder}");
        println!("cargo::rustc-link-arg=-Wl,-rpath,{folder}");
    }
}
