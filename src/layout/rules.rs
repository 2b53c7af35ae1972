//! All that differs between renderers. `docs/accuracy.md` gives the evidence.

use crate::Renderer;

/// One reading of how text is laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rules {
    /// Inner spaces in a monospaced font shrink to fit one more word.
    pub(super) squeezes_spaces: bool,
    pub(super) hyphens: Hyphens,
    /// A paragraph mark that directly follows `\page` takes a line on the new page.
    pub(super) mark_follows_break: bool,
    /// `\trhdr` rows stand again on each page.
    pub(super) repeats_headings: bool,
}

/// Whether a line may end after a hyphen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Hyphens {
    Never,
    InProportionalFonts,
    Always,
    /// `Never` or `Always`, whichever makes the paragraph taller.
    Worse,
}

impl Rules {
    /// The best prediction of Word.
    pub(crate) const WORD: Self = Self {
        squeezes_spaces: true,
        hyphens: Hyphens::InProportionalFonts,
        mark_follows_break: false,
        repeats_headings: true,
    };

    /// Word, with the less favourable reading of each rule that rests on little evidence.
    pub(crate) const WORD_CAUTIOUS: Self = Self {
        squeezes_spaces: false,
        hyphens: Hyphens::Worse,
        mark_follows_break: true,
        ..Self::WORD
    };

    /// LibreOffice Writer 7.4.
    pub(crate) const LIBREOFFICE: Self = Self {
        squeezes_spaces: false,
        hyphens: Hyphens::Always,
        mark_follows_break: true,
        repeats_headings: false,
    };

    pub(crate) fn of(renderer: Renderer) -> Self {
        match renderer {
            Renderer::Word => Self::WORD,
            Renderer::LibreOffice => Self::LIBREOFFICE,
        }
    }
}
