//! The program that libFuzzer drives. `scripts/fuzz` builds it, and names a target in `SAYWAY_FUZZ`.

#![no_main]

mod targets;

use std::sync::LazyLock;

const EXTREMES: &str = "0 -1 0.001 1e-300 999 9e7 -9e7 9e9 1e308 -1e308 4294967296 18446744073709551615 nan inf";

static TARGET: LazyLock<fn(&[u8])> = LazyLock::new(|| {
    let name = std::env::var("SAYWAY_FUZZ").unwrap_or_default();
    targets::target(&name).unwrap_or_else(|| panic!("SAYWAY_FUZZ is {name:?}; it should be a name in fuzz/seeds"))
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| TARGET(input));

// Changing bytes seldom turns one well-formed number into another that is far from it.
libfuzzer_sys::fuzz_mutator!(|buffer: &mut [u8], length: usize, most: usize, seed: u32| {
    let mut random = fastrand::Rng::with_seed(seed.into());
    let changed = random.bool().then(|| with_an_extreme(&buffer[..length], &mut random)).flatten();
    match changed.filter(|changed| changed.len() <= most) {
        Some(changed) => {
            buffer[..changed.len()].copy_from_slice(&changed);
            changed.len()
        }
        None => libfuzzer_sys::fuzzer_mutate(buffer, length, most),
    }
});

/// One number is replaced. Spaces fill its place, which keeps the lengths in a recording true.
fn with_an_extreme(input: &[u8], random: &mut fastrand::Rng) -> Option<Vec<u8>> {
    let is_of_a_number = |byte: &u8| b"0123456789.-".contains(byte);
    let starts = (1..input.len()).filter(|&at| is_of_a_number(&input[at]) && b" \n,;:=[".contains(&input[at - 1]));
    let start = random.choice(starts.collect::<Vec<_>>())?;
    let width = input[start..].iter().take_while(|byte| is_of_a_number(byte)).count();
    let extreme = format!("{:width$}", random.choice(EXTREMES.split(' ').collect::<Vec<_>>())?);
    Some([&input[..start], extreme.as_bytes(), &input[start + width..]].concat())
}
