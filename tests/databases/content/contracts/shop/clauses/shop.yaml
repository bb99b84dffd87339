- id: shop.total-matches
  level: must
  statement: The total of an order line is its price times its count.
  reason: Reports add up the totals.
  remedy: Compute the total on each write.

- id: shop.current-version
  level: must
  statement: The setting schema_version is not 1.
  reason: The app would upgrade the store again.
  remedy: Migrate the store.
