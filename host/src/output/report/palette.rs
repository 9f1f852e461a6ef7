//! The colours of parts and choices.

/// Okabe and Ito's colours, which most colour-blind readers can tell apart; then other hues.
pub(super) fn colour(choice: u32) -> String {
    const PALETTE: [&str; 7] =
        ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#f0e442", "#999999"];
    PALETTE.get(choice as usize).map_or_else(
        || format!("hsl({} 55% 55%)", u64::from(choice) * 137 % 360),
        |&known| known.into(),
    )
}
