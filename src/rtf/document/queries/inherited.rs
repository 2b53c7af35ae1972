//! The character and paragraph words in force at a place, as the author wrote them.
//!
//! The reader keeps only what layout needs. A copy needs everything, but at few places, so the
//! words are found when asked for, by going over the source before that place again.

use std::io::Write;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use crate::rtf::document::words::scope::{Scope, Scopes, names_border};
use crate::rtf::document::{Destination, Document, Word};
use crate::rtf::syntax::{Span, Token, Tokens};

/// Room for Word's 64 tab stops, of three words each, and for every other property.
const MOST_WORDS: usize = 400;
/// Most writers reset all formatting in each row, so first try starting this many blocks back.
const BLOCKS_BACK: [usize; 3] = [1, 4, 16];
/// A start further back than this many bytes is not tried.
const NEAR_BYTES: usize = 8_192;
/// Failing that, the file is replayed from its start, saving the state about this often.
const MILESTONE_BYTES: usize = 1_024;

/// A control word. It borrows nothing, so that the document can keep it.
#[derive(Clone, Copy, PartialEq)]
struct Spelling {
    letters: [u8; 16],
    length: u8,
    number: Option<i64>,
}

impl Spelling {
    /// `None` if the name is longer than that of any character or paragraph property.
    fn new(name: &[u8], number: Option<i64>) -> Option<Self> {
        let mut letters = [0; 16];
        letters.get_mut(..name.len())?.copy_from_slice(name);
        Some(Self { letters, length: name.len() as u8, number })
    }

    fn name(&self) -> &[u8] {
        &self.letters[..self.length.into()]
    }
}

#[derive(Clone, PartialEq)]
struct WordInForce {
    word: Spelling,
    scope: Scope,
    /// The border or tab stop of which it is a part.
    part_of: Option<Spelling>,
}

/// The words in force in one group.
#[derive(Clone, Default)]
pub(crate) struct Inherited {
    /// In the order of the source, without those that a later word overrides.
    words: Vec<WordInForce>,
    /// `\uc`, if it was met on the way.
    pub fallback_length: Option<i64>,
    /// A `\pard` or a `\plain` was met, so that nothing earlier matters.
    knows_paragraph: bool,
    knows_character: bool,
}

impl Inherited {
    fn at_start_of_story() -> Self {
        Self { knows_paragraph: true, knows_character: true, ..Self::default() }
    }

    /// Words that set every character and paragraph property, whatever came before.
    pub(crate) fn spelt(&self) -> Vec<u8> {
        let mut rtf = br"\pard\plain".to_vec();
        for WordInForce { word, .. } in &self.words {
            rtf.push(b'\\');
            rtf.extend(word.name());
            if let Some(number) = word.number {
                _ = write!(rtf, "{number}");
            }
        }
        rtf.push(b' ');
        rtf
    }

    fn take(&mut self, word: Spelling, scope: Scope, border: Option<Spelling>) {
        let words = &mut self.words;
        let mut part_of = None;
        match word.name() {
            b"pard" => {
                self.knows_paragraph = true;
                return words
                    .retain(|old| old.scope == Scope::Character && old.word.name() != b"plain");
            }
            b"plain" => {
                self.knows_character = true;
                words.retain(|old| old.scope != Scope::Character);
                // A reset needs to be kept only if a style comes before it.
                if words.iter().all(|old| old.word.name() != b"s") {
                    return;
                }
            }
            b"tx" | b"tb" => {
                part_of = Some(word);
                words.retain(|old| old.part_of != part_of);
                let stop = words.iter_mut().filter(|old| old.scope == Scope::TabStop);
                stop.for_each(|old| old.part_of = old.part_of.or(part_of));
            }
            name if names_border(name) => {
                part_of = Some(word);
                words.retain(|old| old.part_of != part_of);
            }
            name => {
                part_of = border.filter(|_| Scope::of(name) == Scope::BorderDetail);
                words.retain(|old| (old.word.name(), old.part_of) != (name, part_of));
            }
        }
        if words.len() < MOST_WORDS {
            words.push(WordInForce { word, scope, part_of });
        }
    }
}

/// The words of some nested groups, outermost first.
type Groups = Vec<Arc<Inherited>>;

/// Follows the formatting through the source.
#[derive(Clone)]
struct Replay {
    offset: usize,
    current: Arc<Inherited>,
    /// The groups around the current one that opened on the way, outermost first.
    outer: Groups,
    scopes: Scopes,
    last_border: Option<Spelling>,
}

impl Replay {
    fn new(offset: usize, inherited: Inherited) -> Self {
        let (outer, scopes) = Default::default();
        Self { offset, current: Arc::new(inherited), outer, scopes, last_border: None }
    }

    /// Takes the tokens that start before `until` and lie in `source`.
    fn advance(&mut self, source: &[u8], until: usize) {
        let mut tokens = Tokens::at(source, self.offset);
        while tokens.offset() < until {
            match tokens.next() {
                Some((Token::Open, _)) => self.outer.push(self.current.clone()),
                Some((Token::Close, _)) => self.current = self.outer.pop().unwrap_or_default(),
                Some((Token::Word(name, number), _)) => {
                    Spelling::new(name, number).into_iter().for_each(|word| self.word(word))
                }
                Some(_) => {}
                None => break,
            }
        }
        self.offset = tokens.offset();
    }

    fn word(&mut self, word: Spelling) {
        let scope = self.scopes.next(word.name());
        if scope == Scope::Row {
            return;
        } else if names_border(word.name()) {
            self.last_border = Some(word);
        }
        match (scope, Word::named(word.name())) {
            (Scope::Character | Scope::Paragraph | Scope::TabStop, _) => {
                Arc::make_mut(&mut self.current).take(word, scope, self.last_border);
            }
            (_, Some(Word::FallbackLength)) => {
                Arc::make_mut(&mut self.current).fallback_length = word.number;
            }
            (_, Some(Word::Group(Destination::Margin(..)))) => {
                self.current = Arc::new(Inherited::at_start_of_story());
            }
            _ => {}
        }
    }

    fn groups(&self) -> impl DoubleEndedIterator<Item = &Arc<Inherited>> {
        self.outer.iter().chain([&self.current])
    }

    /// The innermost `count` groups, outermost first, if all their words are known.
    fn innermost(&self, count: usize) -> Option<Groups> {
        let groups = self.groups().skip((self.outer.len() + 1).checked_sub(count)?);
        let known = |group: &Arc<Inherited>| {
            (group.knows_paragraph && group.knows_character).then(|| group.clone())
        };
        groups.map(known).collect()
    }
}

/// A cache of earlier answers.
#[derive(Default)]
pub(crate) struct Inheritance {
    /// Saved states of a replay from the start of the file, in order, each with the offset at which
    /// the next one is due.
    milestones: Mutex<Vec<(usize, Replay)>>,
    /// Results of [`Document::inherited`] by its two arguments, so that no replay is done twice.
    answers: Mutex<FxHashMap<(usize, usize), Groups>>,
}

impl Document<'_> {
    /// The words in force at `offset` in each of the innermost `count` groups, outermost first.
    pub(crate) fn inherited(&self, offset: usize, count: usize) -> Groups {
        let answers = || self.inheritance.answers.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(answer) = answers().get(&(offset, count)) {
            return answer.clone();
        }
        let before = Span::new(0, offset).of(self.source);
        let answer = |mut replay: Replay| {
            replay.advance(before, offset);
            replay.innermost(count)
        };
        let next_block = self.body.partition_point(|block| block.span.start() < offset);
        let blocks = BLOCKS_BACK.iter().filter_map(|back| next_block.checked_sub(*back));
        let story = self.stories.partition_point(|story| story.span.start() < offset);
        let story = self.stories[..story].last().filter(|story| offset <= story.span.end());
        let starts = story.map(|story| story.span.start()).into_iter();
        let starts = starts.chain(blocks.map(|block| self.body[block].span.start()));
        let is_mapped = self.milestones().last().is_some_and(|last| offset < last.0);
        let found = starts
            .filter(|start| !is_mapped && offset - start <= NEAR_BYTES)
            .find_map(|start| answer(Replay::new(start, Inherited::default())))
            .or_else(|| answer(self.milestone_before(offset)))
            .unwrap_or_else(|| vec![Arc::default(); count]);
        answers().insert((offset, count), found.clone());
        found
    }

    fn milestones(&self) -> MutexGuard<'_, Vec<(usize, Replay)>> {
        self.inheritance.milestones.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn milestone_before(&self, offset: usize) -> Replay {
        let mut known = self.milestones();
        if known.is_empty() {
            known.push((MILESTONE_BYTES, Replay::new(0, Inherited::at_start_of_story())));
        }
        while let Some((due, last)) =
            known.last().filter(|last| last.0 <= offset.min(self.source.len()))
        {
            let mut replay = last.clone();
            replay.advance(self.source, *due);
            // A large state is saved less often, so that memory stays in proportion to the file.
            let mut earlier = last.groups();
            let added = replay.groups().map(|group| match earlier.next() {
                Some(shared) if Arc::ptr_eq(shared, group) => 1,
                _ => 1 + 4 * group.words.len(),
            });
            let due = replay.offset + MILESTONE_BYTES + added.sum::<usize>();
            drop(earlier);
            known.push((due, replay));
        }
        let count = known.partition_point(|(_, replay)| replay.offset <= offset);
        known[count.saturating_sub(1)].1.clone()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The words in force at the `@`, in each of so many groups.
    fn words_at_sign(body: &str, count: usize) -> Vec<String> {
        let source = format!(r"{{\rtf1\ansi\viewkind1 {body}\par}}");
        let document = Document::read(source.as_bytes()).unwrap();
        let groups = document.inherited(source.find('@').unwrap(), count);
        let text = |group: &Arc<Inherited>| String::from_utf8(group.spelt()).unwrap();
        groups.iter().map(|group| text(group).replace(r"\pard\plain", "").trim().into()).collect()
    }

    #[test]
    fn each_reset_clears_its_own_kind_and_a_later_word_overrides() {
        let body = r"\cbpat2\ulwave\fs18 a\par\pard\shading500\fs20{\i b}\par@";
        assert_eq!(words_at_sign(body, 1), [r"\ulwave\shading500\fs20"]);
        assert_eq!(words_at_sign(r"\qc\outl{\plain\embo @}", 2), [r"\qc\outl", r"\qc\embo"]);
    }

    #[test]
    fn borders_and_tab_stops_stay_whole_and_those_of_cells_are_left_out() {
        let words = r"\brdrt\brdrwavy\brdrw9\brdrb\brdrs\brdrw9\tqr\tldot\tx90\tqr\tx180";
        let body = format!(r"{words}{words}\trowd\clbrdrt\brdrdb\cellx9 @\cell\row");
        assert_eq!(words_at_sign(&body, 1), [words]);
    }

    #[test]
    fn words_from_far_above_are_found() {
        let body = format!(r"\uldash {}@", r"\pard\qc line\par ".repeat(5_000));
        assert_eq!(words_at_sign(&body, 1), [r"\uldash\qc"]);
    }
}
