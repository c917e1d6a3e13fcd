//! The rules of docs/architecture.md on who may import what.

mod source;

use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;
use source::Mentions;

/// Each part may import those before it.
const PARTS: [&str; 11] =
    ["base", "safety", "map", "drive", "talk", "session", "sim", "io", "runtime", "cli", "library"];
const FIRST_OF_THE_RIM: &str = "io";
/// What a module must not know, though it comes before it.
const STRANGERS: [(&str, &[&str]); 5] = [
    ("map", &["safety"]),
    ("talk::language", &["safety", "map", "drive"]),
    ("talk::resolve", &["safety", "drive"]),
    ("sim", &["drive", "talk"]),
    ("io::devices", &["map", "drive", "talk"]),
];
/// What the core may take from outside. None of it does I/O or reads a clock.
const PURE: &str = "std::any std::array std::borrow std::cell std::cmp std::collections std::convert std::f32 std::f64 \
    std::fmt std::hash std::iter std::mem std::num std::ops std::ptr std::rc std::slice std::str std::sync std::vec anyhow biquad crc \
    fastrand::Rng fuzzy_matcher nalgebra nom petgraph rphonetic serde strsim strum thiserror toml";
const PRINTING: [&str; 5] = ["print", "println", "eprint", "eprintln", "dbg"];

fn is_within(path: &str, outer: &str) -> bool {
    path.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with("::"))
}

fn rank(module: &str) -> usize {
    let part = PARTS.iter().position(|part| is_within(module, part));
    part.or(module.is_empty().then_some(PARTS.len())).unwrap_or_else(|| panic!("{module} is in no part"))
}

fn each(mentions: &Mentions) -> impl Iterator<Item = (&str, &str)> {
    mentions.iter().flat_map(|(module, paths)| paths.iter().map(move |path| (module.as_str(), path.as_str())))
}

/// From the module that imports to the one that it names.
fn imports(mentions: &Mentions) -> DiGraphMap<&str, ()> {
    let named = |path: &str| {
        let path = path.strip_prefix("crate::")?;
        mentions.keys().map(String::as_str).rfind(|module| module.is_empty() || is_within(path, module))
    };
    each(mentions).filter_map(|(module, path)| Some((module, named(path).filter(|named| *named != module)?))).collect()
}

fn wrong_ways(mentions: &Mentions) -> Vec<String> {
    let is_stranger = |from: &str, to: &str| {
        STRANGERS
            .iter()
            .any(|(module, others)| is_within(from, module) && others.iter().any(|other| is_within(to, other)))
    };
    let imports = imports(mentions);
    let wrong = imports.all_edges().filter(|&(from, to, ())| rank(to) > rank(from) || is_stranger(from, to));
    wrong.map(|(from, to, ())| format!("{from} imports {to}")).collect()
}

fn circles(mentions: &Mentions) -> Vec<String> {
    let groups = tarjan_scc(&imports(mentions)).into_iter().filter(|group| group.len() > 1);
    groups.map(|group| group.join(", ")).collect()
}

fn impurities(mentions: &Mentions) -> Vec<String> {
    let manifest: toml::Table = std::fs::read_to_string("Cargo.toml").unwrap().parse().unwrap();
    let crates: Vec<String> =
        manifest["dependencies"].as_table().unwrap().keys().map(|name| name.replace('-', "_")).collect();
    let is_impure = |path: &str| {
        let first = path.split_once("::").map(|(first, _)| first);
        let is_foreign = first.is_some_and(|first| first == "std" || crates.iter().any(|name| name == first));
        let is_unseeded = ["Rng::new", "Rng::default"].iter().any(|maker| path.ends_with(maker));
        is_foreign && !PURE.split_whitespace().any(|pure| is_within(path, pure))
            || is_unseeded
            || PRINTING.contains(&path)
    };
    let core = each(mentions).filter(|(module, _)| rank(module) < rank(FIRST_OF_THE_RIM));
    core.filter(|(_, path)| is_impure(path)).map(|(module, path)| format!("{module} uses {path}")).collect()
}

#[track_caller]
fn assert_none(faults: Vec<String>) {
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn imports_point_one_way() {
    assert_none(wrong_ways(&source::of_the_crate()));
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    assert_none(circles(&source::of_the_crate()));
}

#[test]
fn the_core_does_no_io_and_reads_no_clock() {
    assert_none(impurities(&source::of_the_crate()));
}

#[test]
fn the_language_is_chosen_in_one_place_and_only_the_terminal_is_printed_through() {
    let mentions = source::of_the_crate();
    let choosers: Vec<_> = each(&mentions).filter(|(_, path)| path.ends_with("::english")).collect();
    assert_eq!(choosers, [("io::storage::settings", "Locale::english")]);
    assert_eq!(each(&mentions).find(|(_, path)| PRINTING.contains(path)), None);
}

#[test]
fn each_kind_of_fault_is_found_outside_tests() {
    let mentions = source::read(&|module| {
        String::from(match module {
            "" => "mod base; mod talk; mod io;",
            "base" => "mod a; mod b; #[cfg(test)] mod tests;",
            "base::a" => "use super::b::B; use std::{fmt, time::Instant}; #[cfg(test)] use crate::io::Port;",
            "base::b" => "fn f() { format!(\"{}\", super::a::A); tokio::spawn(crate::talk::say()); }",
            "talk" => "use crate::base::a::A; fn say() { println!(); }",
            _ => "use crate::talk::say; use std::fs;",
        })
    });
    assert_eq!(wrong_ways(&mentions), ["base::b imports talk"]);
    assert_eq!(circles(&mentions), ["talk, base::b, base::a"]);
    assert_eq!(
        impurities(&mentions),
        ["base::a uses std::time::Instant", "base::b uses tokio::spawn", "talk uses println"]
    );
}
