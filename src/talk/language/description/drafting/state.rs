//! The actions so far, and the one whose words are still coming.

use crate::talk::language::actions::{Condition, Description, Manner, Role, Thing};
use crate::talk::language::description::draft::{Draft, Verb};

#[derive(Default)]
pub struct Drafting {
    pub(super) description: Description,
    pub(super) draft: Option<Draft>,
    /// A comma or an "and" came since the last thing or verb.
    pub(super) is_after_break: bool,
    /// The words of a negation whose object is still to come.
    pub(super) negation: Vec<String>,
    /// The words of a "no, sorry" whose correction is still to come.
    pub(super) correction: Vec<String>,
    /// The clause is negated, and nothing in it is to be done.
    pub(super) is_forbidden: bool,
    /// The words of an "if", and how many actions came before it.
    pub(super) supposition: Option<(Vec<String>, usize)>,
}

impl Drafting {
    pub(super) fn open(&mut self, verb: Verb, manner: Manner, role: Role) -> &mut Draft {
        self.close();
        self.draft.insert(Draft::new(verb, manner, role))
    }

    pub(super) fn close(&mut self) {
        self.description.actions.extend(self.draft.take().into_iter().flat_map(Draft::into_actions));
    }

    pub(super) fn current(&mut self) -> &mut Draft {
        self.draft.get_or_insert_with(|| Draft::new(Verb::Note, Manner::Implied, Role::At))
    }

    /// The travel under way, or else a new one. Corridors named with no verb become the way: "blue hall to the lift".
    pub(super) fn as_travel(&mut self, manner: Manner) -> &mut Draft {
        let is_way = |condition: &Condition| matches!(condition.thing, Thing::Corridor(..));
        match &mut self.draft {
            Some(draft) if draft.is_travel() => {}
            Some(draft)
                if draft.verb == Verb::Note && !draft.has_verb && draft.course.conditions.iter().all(is_way) =>
            {
                draft.course.conditions.iter_mut().for_each(|condition| condition.role = Role::Via);
                (draft.verb, draft.course.manner, draft.role) = (Verb::Travel, Manner::Told, Role::Via);
            }
            _ => _ = self.open(Verb::Travel, manner, Role::Via),
        }
        self.current()
    }

    pub(super) fn is(&self, test: impl Fn(&Draft) -> bool) -> bool {
        self.draft.as_ref().is_some_and(test)
    }
}
