/** False in the hidden frames that pages use for measuring and tracking. */
export function hasRoomToShow(): boolean {
  return innerWidth > 2 && innerHeight > 2;
}
