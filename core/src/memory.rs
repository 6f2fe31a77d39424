//! The words for work that would not fit in memory.

/// `about 60.0 GB of memory, and 1.1 GB is available`, if `needed_bytes` are more than there are.
pub(crate) fn shortage(needed_bytes: f64, available_bytes: Option<u64>) -> Option<String> {
    let [needed, available] = [needed_bytes, available_bytes? as f64].map(|bytes| bytes / 1e9);
    (needed > available)
        .then(|| format!("about {needed:.1} GB of memory, and {available:.1} GB is available"))
}
