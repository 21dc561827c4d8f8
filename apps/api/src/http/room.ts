/** A limited number of places. When they are taken there are as many again, one for each holder who has none. */
export class Room {
  private taken = 0;
  private readonly holders = new Map<string, number>();

  constructor(private readonly places: number) {}

  /** Gives the way to leave, or undefined if there is no place. */
  enter(holder: string): (() => void) | undefined {
    if (this.taken >= this.places * (this.holders.has(holder) ? 1 : 2)) return undefined;
    this.count(holder, 1);
    return () => this.count(holder, -1);
  }

  private count(holder: string, change: 1 | -1): void {
    this.taken += change;
    const held = (this.holders.get(holder) ?? 0) + change;
    if (held > 0) this.holders.set(holder, held);
    else this.holders.delete(holder);
  }
}
