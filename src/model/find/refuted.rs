//! Takes back a role that the verifier would not accept a repeat from.

use std::sync::Arc;

use crate::model::report::outline::PanelOutline;
use crate::model::{Evidence, Report, Role, Sign, Standing};

/// All keys count as one role here, since each holds only within the one to its left.
fn is_open(evidence: &Evidence, role: Role) -> bool {
    std::mem::discriminant(&evidence.role) == std::mem::discriminant(&role)
        && evidence.standing > Standing::InDoubt
        && evidence.sign != Sign::ByOption
}

fn doubt(all: &mut [Evidence], role: Role) {
    for own in all.iter_mut().filter(|own| is_open(own, role)) {
        *own = own.role.in_doubt(Sign::Unverified);
    }
}

impl Report {
    /// Whether anything is written from a role that no option gives.
    pub(crate) fn guesses(&self, role: Role) -> bool {
        let of_segments =
            self.segments().flat_map(|s| s.evidence.iter().chain(s.outline.evidence()));
        let mut all = self.parts().flat_map(|part| &part.evidence).chain(of_segments);
        all.any(|own| is_open(own, role))
    }

    /// Puts a role in doubt throughout the file, unless an option gives it.
    pub(super) fn refute(&mut self, role: Role) {
        let mut last: Option<(Arc<PanelOutline>, Arc<PanelOutline>)> = None;
        for part in self.sheets.iter_mut().flat_map(|sheet| &mut sheet.parts) {
            doubt(&mut part.evidence, role);
            for segment in &mut part.segments {
                doubt(&mut segment.evidence, role);
                let panel = &mut segment.outline.panel;
                if !panel.evidence.iter().any(|own| is_open(own, role)) {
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
