//! All that differs between renderers. `docs/accuracy.md` gives the evidence.

use crate::Renderer;

/// One reading of how text is laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rules {
    /// Inner spaces in a monospaced font shrink to fit one more word.
    pub(super) squeezes_spaces: bool,
    pub(super) hyphens: Hyphens,
    pub(super) space_runs: SpaceRuns,
    /// A line of nothing but white space is as tall as the spaces, if they are taller than its end.
    pub(super) blanks_have_height: bool,
    /// Text at a decimal or centre tab moves left rather than wrap.
    pub(super) tabs_yield: bool,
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

/// How wide the spaces in a run of two or more are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SpaceRuns {
    /// As wide as the font's average character; so is a single space that starts a line.
    Balanced,
    BalancedIfWider,
    /// A sixth of an em wider, unless the font's name has "Courier" in it.
    Padded,
}

impl Rules {
    /// The best prediction of Word.
    pub(crate) const WORD: Self = Self {
        squeezes_spaces: true,
        hyphens: Hyphens::InProportionalFonts,
        space_runs: SpaceRuns::Balanced,
        blanks_have_height: false,
        tabs_yield: true,
        repeats_headings: true,
    };

    /// Word, with the less favourable reading of each rule that rests on little evidence.
    pub(crate) const WORD_CAUTIOUS: Self = Self {
        squeezes_spaces: false,
        hyphens: Hyphens::Worse,
        space_runs: SpaceRuns::BalancedIfWider,
        blanks_have_height: true,
        ..Self::WORD
    };

    /// LibreOffice Writer 7.4.
    pub(crate) const LIBREOFFICE: Self = Self {
        squeezes_spaces: false,
        hyphens: Hyphens::Always,
        space_runs: SpaceRuns::Padded,
        blanks_have_height: false,
        tabs_yield: false,
        repeats_headings: false,
    };

    pub(crate) fn of(renderer: Renderer) -> Self {
        match renderer {
            Renderer::Word => Self::WORD,
            Renderer::LibreOffice => Self::LIBREOFFICE,
        }
    }
}
