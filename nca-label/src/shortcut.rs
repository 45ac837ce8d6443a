//! Forwarding over any link, on the tree or not.

use crate::Label;

impl Label {
    /// Of `neighbors`, each with its label, the one nearest in the tree to `destination`, if that
    /// is nearer than this node. Of equals the first wins, and labels of other trees are skipped.
    ///
    /// With right labels the distance falls at every hop, so a packet arrives, never later than
    /// along the tree. `None` then means that it has arrived, or that the destination is in another
    /// tree. During a repair a packet may be stuck or loop, and a stale label can name another
    /// node: give the packet a hop limit and its destination's id.
    ///
    /// ```
    /// use nca_label::Forest;
    ///
    /// //   0
    /// //  / \       1 and 3 are neighbours too, off the tree
    /// // 1   2
    /// //  `.  \
    /// //    `· 3
    /// let labels = Forest::from_parents(&[None, Some(0), Some(0), Some(2)])?.labels();
    /// let label = labels.as_slice();
    /// let neighbors = [0, 3].map(|node| (node, &label[node]));
    /// assert_eq!(label[1].forward(&label[3], neighbors), Some(3));
    /// assert_eq!(label[1].forward(&label[0], neighbors), Some(0));
    /// assert_eq!(label[1].forward(&label[1], neighbors), None);
    /// # Ok::<(), nca_label::ForestError>(())
    /// ```
    pub fn forward<'a, N>(
        &self,
        destination: &Label,
        neighbors: impl IntoIterator<Item = (N, &'a Label)>,
    ) -> Option<N> {
        let (distance, nearest) = neighbors
            .into_iter()
            .filter_map(|(neighbor, label)| Some((label.distance(destination)?, neighbor)))
            .min_by_key(|&(distance, _)| distance)?;
        self.distance(destination).is_none_or(|own| distance < own).then_some(nearest)
    }
}
