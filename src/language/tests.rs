use super::ebnf::Grammar;
use super::*;

const NAMES: [&str; 8] = ["kitchen", "library", "water cooler", "lift", "glass door", "day room", "toilet", "room 12"];

fn language() -> Language {
    let landmarks = NAMES.map(|name| vec![name.to_owned()]);
    Language::new(landmarks.iter().map(Vec::as_slice))
}

#[test]
fn each_utterance_means_what_its_row_says() {
    let language = language();
    let rows = include_str!("../../corpus/meanings.tsv").lines().filter(|row| !row.is_empty() && !row.starts_with('#'));
    let misses: Vec<_> = rows
        .filter_map(|row| {
            let (said, wanted) = row.split_once('\t').unwrap();
            let got = language.understand(said).to_string();
            (got != wanted).then(|| format!("{said}\n  wanted {wanted}\n  got    {got}"))
        })
        .collect();
    assert!(misses.is_empty(), "{}", misses.join("\n"));
}

#[test]
fn every_sentence_of_the_grammar_parses_in_full() {
    let (language, grammar, mut random) = (language(), Grammar::english(), fastrand::Rng::with_seed(1));
    let misses: Vec<_> = (0..3000)
        .filter_map(|_| {
            let sentence = grammar.sentence(&NAMES[..7], &mut random);
            let utterance = language.understand(&sentence);
            let Command::Route(crd) = &utterance.command else { return Some(format!("{sentence}\n    {utterance}")) };
            let knows_all =
                crd.steps().iter().filter_map(Step::as_mark).all(|(_, place)| place.unknown_name().is_none());
            (!knows_all || !utterance.skipped.is_empty()).then(|| format!("{sentence}\n    {utterance}"))
        })
        .collect();
    let mut shortest = misses.clone();
    shortest.sort_by_key(|miss| miss.find('\n'));
    assert!(misses.is_empty(), "{} misses:\n{}", misses.len(), shortest[..misses.len().min(60)].join("\n"));
}

#[test]
fn a_negation_before_any_route_refuses_it() {
    let (language, grammar, mut random) = (language(), Grammar::english(), fastrand::Rng::with_seed(2));
    for negation in ["don't", "do not", "never", "I don't want to", "we mustn't"].repeat(100) {
        let sentence = format!("{negation} {}", grammar.sentence(&NAMES, &mut random));
        assert!(!matches!(language.understand(&sentence).command, Command::Route(_)), "{sentence}");
    }
}

#[test]
fn word_salad_never_panics() {
    let (language, mut random) = (language(), fastrand::Rng::with_seed(3));
    let odd = ["1e999", "-3", "0", "99999999999999999999", ",", ".", "İ", "🙂", "1.2.3", "kitchin", "\0", "0th", "é"];
    let words: Vec<&str> = Lexicon::english()
        .entries()
        .iter()
        .flat_map(|entry| entry.text.split(' '))
        .chain(odd.repeat(60))
        .chain(NAMES.repeat(40))
        .collect();
    let routes = (0..4000).filter(|_| {
        let salad: Vec<&str> = (0..random.usize(0..14)).map(|_| words[random.usize(..words.len())]).collect();
        matches!(language.understand(&salad.join(" ")).command, Command::Route(_))
    });
    assert!((1..2000).contains(&routes.count()), "the salad should reach every part of the parser");
}

#[test]
fn overlong_input_is_refused() {
    assert_eq!(language().understand(&"go left ".repeat(5000)).command, Command::Refused(Refusal::TooLong));
}
