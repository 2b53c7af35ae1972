//! Point 3: every page number is true of the finished pages, if it was true of the original's.

use super::shown_numbers::ShownNumber;
use super::{BeforeAndAfter, FirstReading};
use crate::text::page_number::NumberIdentity;
use crate::verify::{Fault, Verdict};

impl FirstReading {
    /// Whether the original's numbers of this wording counted its pages.
    pub(super) fn was_true(&self, number: &NumberIdentity) -> bool {
        !self.was_untrue(number)
            && (self.typed_numbers.true_wordings.contains(&number.wording)
                || self.true_fields.contains(&number.wording))
    }

    fn was_untrue(&self, number: &NumberIdentity) -> bool {
        self.typed_numbers.mistakes.contains(number)
            || self.typed_numbers.references.contains(number)
    }
}

impl BeforeAndAfter<'_> {
    pub(super) fn check_numbers(&self, wrong: &[ShownNumber]) -> Verdict {
        let is_fault = |number: &&ShownNumber| {
            let may_be_token = self.options.page_token.is_some()
                && !number.is_bare
                && !self.old.was_untrue(&number.identity);
            match number.is_typed() {
                true => !number.is_shared && (self.old.was_true(&number.identity) || may_be_token),
                false => self.old.true_fields.contains(&number.identity.wording),
            }
        };
        let Some(number) = wrong.iter().find(is_fault) else { return Ok(()) };
        let (document, mut blocks) =
            (self.new.document, self.layout.pages()[number.page].blocks.clone());
        let first = blocks.find(|block| !document.is_blank_block(&document.body[*block]));
        Err(Fault::at(first.unwrap_or_default(), "a page number is not true of its page"))
    }
}
