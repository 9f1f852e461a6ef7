//! Sorting, and walking what is sorted, with no path to a panic.

/// Sorts by a total order. The standard sort may panic, and takes kilobytes of flash.
pub(crate) fn sort_by(items: &mut [u32], compare: impl Fn(u32, u32) -> core::cmp::Ordering) {
    if cfg!(target_os = "none") {
        heapsort(items, |a, b| compare(a, b).is_lt());
    } else {
        items.sort_unstable_by(|&a, &b| compare(a, b));
    }
}

/// Like `chunk_by`: the stretches of `items` in which each is `alike` with the next.
pub(crate) fn runs<T>(
    mut items: &[T],
    alike: impl Fn(&T, &T) -> bool,
) -> impl Iterator<Item = &[T]> {
    core::iter::from_fn(move || {
        let more = items.iter().zip(items.iter().skip(1)).take_while(|(a, b)| alike(a, b)).count();
        let run;
        (run, items) = items.split_at_checked(more + 1)?;
        Some(run)
    })
}

pub(crate) fn heapsort(mut heap: &mut [u32], is_less: impl Fn(u32, u32) -> bool) {
    let mut unsifted = heap.len() / 2;
    loop {
        if unsifted > 0 {
            unsifted -= 1;
        } else {
            let [greatest, .., last] = heap else { return };
            core::mem::swap(greatest, last);
            heap.split_off_last_mut();
        }
        let mut place = unsifted;
        while let (Some(&item), Some(&left)) = (heap.get(place), heap.get(2 * place + 1)) {
            let right = heap.get(2 * place + 2).copied().filter(|&right| is_less(left, right));
            let (child, greater) =
                (2 * place + 1 + usize::from(right.is_some()), right.unwrap_or(left));
            if !is_less(item, greater) {
                break;
            }
            heap.get_mut(place).into_iter().for_each(|entry| *entry = greater);
            heap.get_mut(child).into_iter().for_each(|entry| *entry = item);
            place = child;
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn heapsort_agrees_with_the_standard_sort() {
        for (len, step) in (0..40).flat_map(|len| [(len, 7), (len, 11), (len, 22)]) {
            let mut ours: [u32; 40] = core::array::from_fn(|at| (at * at + step * at) as u32 % 23);
            let mut standard = ours;
            super::heapsort(&mut ours[..len], |a, b| a < b);
            standard[..len].sort_unstable();
            assert_eq!(ours, standard);
        }
    }
}
