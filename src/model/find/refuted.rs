//! Puts a role in doubt after verification has refused something that was repeated from it.

use std::sync::Arc;

use crate::model::report::outline::PanelOutline;
use crate::model::{Evidence, Report, Role, Sign, Standing};

/// Whether `evidence` is for `role` and can be put in doubt. All keys count as one role, since each
/// holds only within the one to its left.
fn is_refutable(evidence: &Evidence, role: Role) -> bool {
    std::mem::discriminant(&evidence.role) == std::mem::discriminant(&role)
        && evidence.standing > Standing::InDoubt
        && evidence.sign != Sign::ByOption
}

fn doubt(all: &mut [Evidence], role: Role) {
    for evidence in all.iter_mut().filter(|evidence| is_refutable(evidence, role)) {
        *evidence = evidence.role.in_doubt(Sign::Unverified);
    }
}

impl Report {
    /// Whether anything is written from a role that no option gives.
    pub(crate) fn guesses(&self, role: Role) -> bool {
        let of_segments =
            self.segments().flat_map(|s| s.evidence.iter().chain(s.outline.evidence()));
        let mut all = self.parts().flat_map(|part| &part.evidence).chain(of_segments);
        all.any(|evidence| is_refutable(evidence, role))
    }

    /// Puts a role in doubt throughout the file, unless an option gives it.
    pub(super) fn refute(&mut self, role: Role) {
        let mut last: Option<(Arc<PanelOutline>, Arc<PanelOutline>)> = None;
        for part in self.sheets.iter_mut().flat_map(|sheet| &mut sheet.parts) {
            doubt(&mut part.evidence, role);
            for segment in &mut part.segments {
                doubt(&mut segment.evidence, role);
                let panel = &mut segment.outline.panel;
                if !panel.evidence.iter().any(|evidence| is_refutable(evidence, role)) {
                    continue;
                }
                let known = last.take().filter(|(old, _)| Arc::ptr_eq(old, panel));
                let both = known.unwrap_or_else(|| (panel.clone(), Arc::new(refuted(panel, role))));
                *panel = both.1.clone();
                last = Some(both);
            }
        }
    }
}

fn refuted(panel: &PanelOutline, role: Role) -> PanelOutline {
    let mut panel = panel.clone();
    doubt(&mut panel.evidence, role);
    if role.column().is_some() {
        panel.keys.clear();
    }
    panel
}
