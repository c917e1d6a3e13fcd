use fastrand::Rng;

use super::tests::{NAMES, assert_none, language, seeded};
use super::*;

const KINDS: [&str; 6] = ["swapped", "dropped", "doubled", "wrong", "split", "run together"];

/// One slip, after the first letter of `word`, which a space follows.
fn damaged(word: &str, kind: &str, random: &mut Rng) -> String {
    let mut letters: Vec<char> = format!("{word} ").chars().collect();
    let at = random.usize(1..word.len() - 1);
    let lexicon = &Locale::english().lexicon;
    let next_keys: Vec<char> = ('a'..='z').filter(|&key| lexicon.are_neighbouring_keys(key, letters[at])).collect();
    match kind {
        "swapped" => letters.swap(at, at + 1),
        "dropped" => _ = letters.remove(at),
        "doubled" => letters.insert(at, letters[at]),
        "wrong" => letters[at] = random.choice(next_keys).unwrap(),
        "split" => letters.insert(at, ' '),
        _ => _ = letters.pop(),
    }
    letters.into_iter().collect()
}

fn is_sure(utterance: &Utterance) -> bool {
    utterance.unread() == Some(0) || utterance.command.is_consent()
}

#[test]
fn most_slips_of_each_kind_are_mended_and_no_mend_leads_elsewhere_unasked() {
    let (language, grammar, mut random) = seeded(6);
    let lexicon = &Locale::english().lexicon;
    let mut shares = Vec::new();
    for kind in KINDS {
        let (mut tried, mut mended) = (0, 0);
        assert_none((0..200).map(|_| {
            let sentence = grammar.sentence(&NAMES[..7], &mut random);
            let mut words: Vec<String> = sentence.split(' ').map(|word| format!("{word} ")).collect();
            let at = random.usize(..words.len());
            let word = sentence.split(' ').nth(at).filter(|word| word.len() >= 4 && lexicon.knows(word))?;
            // Names have a matcher of their own.
            if NAMES.iter().any(|name| name.contains(word.trim_end_matches('s'))) {
                return None;
            }
            words[at] = damaged(word, kind, &mut random);
            let typed = words.concat();
            let (meant, read) = (language.understand(&sentence), language.understand(&typed));
            // A slip that makes other known words is beyond any mender.
            plain_words(&typed).iter().find(|word| !lexicon.knows(word) && !plain_words(&sentence).contains(word))?;
            tried += 1;
            mended += usize::from(read.command == meant.command);
            (is_sure(&read) && read.command != meant.command).then(|| format!("{typed}\n    {read}\n    {meant}"))
        }));
        shares.push((kind, mended * 100 / tried));
    }
    assert!(shares.iter().all(|(_, percent)| *percent >= 70), "{shares:?}");
}

#[test]
fn an_ordinary_word_one_slip_from_a_route_word_makes_a_question_at_most() {
    let language = language();
    let words =
        "thirsty tree fist font coroner backyard trough father form tow tight light heating fort sever goon yse";
    for frame in ["_", "go _", "turn _", "go forward _ metres", "take the _ door on the left", "go to the _"] {
        let sentences = words.split(' ').map(|word| frame.replace('_', word));
        assert_none(sentences.map(|sentence| is_sure(&language.understand(&sentence)).then_some(sentence)));
    }
}

#[test]
fn no_slip_beside_a_stop_word_loses_it_and_one_within_it_still_stops() {
    let (language, _, mut random) = seeded(7);
    for stop in ["stop", "halt", "wait", "whoa"] {
        for kind in KINDS.repeat(5) {
            let beside = format!("{stop} {}s", damaged("there", kind, &mut random));
            assert!(language.understand(&beside).has_stop_word, "{beside}");
        }
    }
    for typed in ["stpo", "sotp", "stp", "stopp", "stip", "st op", "stopnow", "pleasestop", "hlat", "wiat", "stop s"] {
        assert!(language.understand(typed).has_stop_word, "{typed}");
    }
}
