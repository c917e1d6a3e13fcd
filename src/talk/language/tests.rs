use super::ebnf::Grammar;
use super::*;
use fastrand::Rng;

pub const NAMES: [&str; 8] =
    ["kitchen", "library", "water cooler", "lift", "glass door", "day room", "toilet", "room 12"];
const LOOKS: [&str; 2] = ["purple", "marble"];

fn knowing(names: &[&str]) -> Language {
    let landmarks: Vec<_> = names.iter().map(|&name| [name.to_owned()]).collect();
    Language::new(Locale::english(), landmarks.iter().map(|names| names.as_slice()))
}

pub fn language() -> Language {
    knowing(&NAMES).with_looks(&LOOKS.map(|look| vec![look.to_owned()]))
}

pub fn seeded(seed: u64) -> (Language, Grammar, Rng) {
    (language(), Grammar::of(Locale::english()), Rng::with_seed(seed))
}

/// Shows the shortest.
pub fn assert_none(misses: impl Iterator<Item = Option<String>>) {
    let mut misses: Vec<_> = misses.flatten().collect();
    misses.sort_by_key(|miss| miss.find('\n'));
    assert!(misses.is_empty(), "{} misses:\n{}", misses.len(), misses[..misses.len().min(60)].join("\n"));
}

#[test]
fn each_utterance_means_what_its_row_says() {
    let language = language();
    let rows =
        include_str!("../../../corpus/meanings.tsv").lines().filter(|row| !row.is_empty() && !row.starts_with('#'));
    assert_none(rows.map(|row| {
        let (said, wanted) = row.split_once('\t').unwrap();
        let got = language.understand(said).to_string();
        (got != wanted).then(|| format!("{said}\n  wanted {wanted}\n  got    {got}"))
    }));
}

#[test]
fn every_sentence_of_the_grammar_parses_in_full() {
    let (language, grammar, mut random) = seeded(1);
    assert_none((0..3000).map(|_| {
        let sentence = grammar.sentence(&NAMES[..7], &mut random);
        let utterance = language.understand(&sentence);
        let is_known = matches!(&utterance.command, Command::Route(crd) if crd.unknown_name().is_none());
        (!is_known || !utterance.skipped.is_empty()).then(|| format!("{sentence}\n    {utterance}"))
    }));
}

#[test]
fn every_description_of_the_grammar_is_read_without_a_word_left_over() {
    let (language, grammar, mut random) = seeded(5);
    assert_none((0..1500).map(|_| {
            let sentence = grammar.made_up("description", &NAMES[..4], &LOOKS, &mut random);
            let utterance = language.understand(&sentence);
            let is_whole = matches!(&utterance.command, Command::Described(read) if read.skipped.len() + read.doubts.len() + read.unknown_names.len() == 0);
            (!is_whole).then(|| format!("{sentence}\n    {utterance}"))
        }));
}

fn may_be_sure(command: Command) -> bool {
    matches!(command, Command::Route(_))
        || matches!(command, Command::Described(description) if description.doubts.is_empty())
}

#[test]
fn a_negation_before_any_route_refuses_it() {
    let (language, grammar, mut random) = seeded(2);
    for negation in ["don't", "do not", "never", "I don't want to", "we mustn't"].repeat(100) {
        let sentence = format!("{negation} {}", grammar.sentence(&NAMES, &mut random));
        assert!(!may_be_sure(language.understand(&sentence).command), "{sentence}");
    }
}

fn salad_words() -> Vec<&'static str> {
    let numbers = ["1e999", "-3", "0", "99999999999999999999"];
    let odd = [&numbers[..], &[",", ".", "İ", "🙂", "1.2.3", "kitchin", "\0", "0th", "é"], &LOOKS].concat();
    let known = Locale::english().lexicon.entries().iter().flat_map(|entry| entry.text.split(' '));
    known.chain(odd.repeat(120)).chain(NAMES.repeat(80)).collect()
}

#[test]
fn word_salad_never_panics() {
    let (language, words, mut random) = (language(), salad_words(), Rng::with_seed(3));
    let (mut routes, mut descriptions) = (0, 0);
    for _ in 0..6000 {
        let salad: Vec<&str> = (0..random.usize(0..20)).map(|_| words[random.usize(..words.len())]).collect();
        let command = language.understand(&salad.join(" ")).command;
        routes += usize::from(matches!(command, Command::Route(_)));
        descriptions += usize::from(matches!(command, Command::Described(_)));
    }
    assert!(
        (1..3000).contains(&routes) && (1..3000).contains(&descriptions),
        "{routes}, {descriptions}: it should reach both readings"
    );
}

/// Repeating a few words is what makes a parser that backtracks or looks far ahead slow.
#[test]
fn the_parser_does_four_times_the_work_for_four_times_the_words() {
    let (words, (language, grammar, mut random)) = (salad_words(), seeded(4));
    let work = |pattern: &[&str], length: usize| {
        tokens::LOOK_UPS.set(0);
        language.understand(&pattern.iter().cycle().take(length).copied().collect::<Vec<_>>().join(" "));
        tokens::LOOK_UPS.get()
    };
    let mut measured = 0;
    for round in 0..150 {
        let sentence = grammar.sentence(&NAMES, &mut random);
        let pattern: Vec<&str> = match round % 2 {
            0 => (0..random.usize(1..5)).map(|_| words[random.usize(..words.len())]).collect(),
            _ => sentence.split(' ').skip(random.usize(..4)).take(random.usize(2..9)).collect(),
        };
        let (short, long) = (work(&pattern, 80), work(&pattern, 320));
        assert!(long <= short * 9 / 2 + 500, "{pattern:?}: {short} then {long}");
        measured += usize::from(long > 5000);
    }
    assert!(measured > 100, "{measured}");
}

#[test]
fn overlong_input_is_refused() {
    assert_eq!(language().understand(&"go left ".repeat(5000)).command, Command::Refused(Refusal::TooLong));
}

#[test]
fn stairs_that_are_only_a_landmark_and_steps_that_are_a_length_are_no_wish_to_take_them() {
    let language = knowing(&["stairs", "kitchen", "upstairs lounge"]);
    for said in [
        "turn left at the stairs",
        "go past the spiral staircase",
        "take me to the stairs",
        "go up to the stairs",
        "go down the corridor to the stairs",
        "take the door after the stairs",
        "take a left by the stairs and go down the hall",
        "take five steps forward",
        "take a step back",
        "back up two steps",
        "go to the upstairs lounge",
    ] {
        assert_ne!(language.understand(said).command, Command::Refused(Refusal::Stairs), "{said}");
    }
}

#[test]
fn an_answer_is_bare_only_with_nothing_but_courtesy_beside_it() {
    let is_bare = |said: &&str| Locale::english().lexicon.is_bare_answer(said);
    let bare = ["Yes.", "Yes please", "um, yes, thank you", "okay, go on", "Charlie", "take bravo, please"];
    let more =
        ["Hi Charlie", "Thanks, Charlie", "Oh, bravo!", "yes dear", "Yes, I think", "okay Charlie", "please", ""];
    assert_eq!(bare.into_iter().chain(more).filter(is_bare).collect::<Vec<_>>(), bare);
}
