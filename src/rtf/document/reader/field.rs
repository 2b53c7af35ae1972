//! Collects a field's instruction while the reader is inside it.

use crate::rtf::Field;
use crate::rtf::document::{CharFormat, Id};

/// A longer instruction is cut here. The reader needs only its name and first arguments.
const INSTRUCTION_BYTES: usize = 256;

/// The field being read.
#[derive(Default)]
pub(super) struct OpenField {
    /// The offset of `\field`.
    pub start: usize,
    /// The offset after `\fldinst`.
    pub instruction_start: usize,
    instruction: String,
    pub is_locked: bool,
    /// The format of the last text in the instruction or the result.
    pub format: Option<Id<CharFormat>>,
}

impl OpenField {
    pub(crate) fn at(start: usize) -> Self {
        Self { start, ..Self::default() }
    }

    pub(crate) fn parse(&self) -> Field {
        Field::parse(&self.instruction)
    }

    pub(super) fn add_instruction(&mut self, text: &str) {
        let room = INSTRUCTION_BYTES.saturating_sub(self.instruction.len());
        self.instruction.extend(text.chars().take(room));
    }
}
