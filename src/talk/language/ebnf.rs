//! Reads `grammar/`, and makes up sentences from it.

use std::collections::HashMap;

use fastrand::Rng;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_until, take_while1};
use nom::character::complete::{char, multispace1};
use nom::combinator::all_consuming;
use nom::multi::{many0, separated_list1};
use nom::sequence::{delimited, preceded, terminated};
use nom::{IResult, Parser};

use super::lexicon::Lexicon;
use super::locale::Locale;
use super::meaning::Meaning;

#[derive(Debug)]
enum Rule {
    Words(String),
    Symbol(String),
    Sequence(Vec<Rule>),
    Choice(Vec<Rule>),
    /// Up to so many times.
    Repeated(Box<Rule>, usize),
}

pub struct Grammar {
    rules: HashMap<String, Rule>,
    lexicon: &'static Lexicon,
}

impl Grammar {
    pub fn of(locale: &'static Locale) -> Self {
        let definition = (symbol, mark('='), choice, mark(';')).map(|(name, _, rule, _)| (name, rule));
        let parsed = all_consuming(terminated(many0(definition), blank)).parse(locale.grammar);
        let (_, rules) = parsed.expect("the tests read the built-in grammar");
        Self { rules: rules.into_iter().collect(), lexicon: &locale.lexicon }
    }

    /// A random route, with `names` for the map's names.
    pub fn sentence(&self, names: &[&str], random: &mut Rng) -> String {
        self.made_up("route", names, &[], random)
    }

    pub fn made_up(&self, rule: &str, names: &[&str], looks: &[&str], random: &mut Rng) -> String {
        let mut words = Vec::new();
        self.expand(&self.rules[rule], [names, looks], random, &mut words);
        words.join(" ")
    }

    fn expand<'a>(&'a self, rule: &'a Rule, names: [&[&'a str]; 2], random: &mut Rng, words: &mut Vec<&'a str>) {
        let parts: Vec<&Rule> = match rule {
            Rule::Words(text) => return words.push(text),
            Rule::Symbol(name) if name == "NAME" => return words.extend(random.choice(names[0]).copied()),
            Rule::Symbol(name) if name == "LOOK" => return words.extend(random.choice(names[1]).copied()),
            Rule::Symbol(name) => {
                match name.to_lowercase().parse::<Meaning>().ok().filter(|_| !self.rules.contains_key(name)) {
                    Some(meaning) => {
                        let entries: Vec<_> = self.lexicon.phrases(meaning).collect();
                        return words.extend(random.choice(entries).map(|entry| entry.text.as_str()));
                    }
                    None => vec![&self.rules[name]],
                }
            }
            Rule::Sequence(rules) => rules.iter().collect(),
            Rule::Choice(rules) => random.choice(rules).into_iter().collect(),
            Rule::Repeated(rule, most) => vec![rule; random.usize(0..=*most)],
        };
        for part in parts {
            self.expand(part, names, random, words);
        }
    }
}

fn blank(input: &str) -> IResult<&str, ()> {
    many0(alt((multispace1, delimited(tag("(*"), take_until("*)"), tag("*)"))))).map(|_| ()).parse(input)
}

fn mark<'a>(mark: char) -> impl Parser<&'a str, Output = char, Error = nom::error::Error<&'a str>> {
    preceded(blank, char(mark))
}

fn symbol(input: &str) -> IResult<&str, String> {
    preceded(blank, take_while1(|letter: char| letter.is_alphabetic() || letter == '_')).map(str::to_owned).parse(input)
}

fn choice(input: &str) -> IResult<&str, Rule> {
    let term = alt((
        delimited(mark('"'), take_until("\""), char('"')).map(|words: &str| Rule::Words(words.to_owned())),
        delimited(mark('['), choice, mark(']')).map(|rule| Rule::Repeated(Box::new(rule), 1)),
        delimited(mark('{'), choice, mark('}')).map(|rule| Rule::Repeated(Box::new(rule), 2)),
        delimited(mark('('), choice, mark(')')),
        symbol.map(Rule::Symbol),
    ));
    separated_list1(mark('|'), separated_list1(mark(','), term).map(Rule::Sequence)).map(Rule::Choice).parse(input)
}
