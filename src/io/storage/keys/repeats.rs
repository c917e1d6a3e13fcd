//! Finds a key that is given twice in one object. JSON parsers keep the last, so a second `zones` would drop the first.

use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, Error, MapAccess, SeqAccess, Visitor};

/// Only `keys` count, in any letter case: people repeat "comment" on purpose.
pub fn refuse(text: &str, keys: &[&str]) -> serde_json::Result<()> {
    Once(keys).deserialize(&mut serde_json::Deserializer::from_str(text))
}

#[derive(Clone, Copy)]
struct Once<'a>(&'a [&'a str]);

impl<'de> DeserializeSeed<'de> for Once<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! hold_no_keys {
    ($($visit:ident: $scalar:ty),*) => { $(fn $visit<E>(self, _: $scalar) -> Result<(), E> { Ok(()) })* };
}

impl<'de> Visitor<'de> for Once<'_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("JSON")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let mut seen = Vec::new();
        while let Some(key) = map.next_key::<String>()?.map(|key| key.trim().to_lowercase()) {
            if seen.contains(&key) {
                return Err(A::Error::custom(format!("`{key}` is given a second time")));
            }
            seen.extend(self.0.contains(&key.as_str()).then_some(key));
            map.next_value_seed(self)?;
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        while items.next_element_seed(self)?.is_some() {}
        Ok(())
    }

    hold_no_keys!(visit_str: &str, visit_f64: f64, visit_i64: i64, visit_u64: u64, visit_bool: bool);

    fn visit_unit<E>(self) -> Result<(), E> {
        Ok(())
    }
}
