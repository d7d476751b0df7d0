/** Gives things small numbers, and uses a number again once it has been released. */

export class Slots<Thing> {
  private readonly things: (Thing | undefined)[] = [];
  private readonly free: number[] = [];

  add(thing: Thing): number {
    const number = this.free.pop() ?? this.things.length;
    this.things[number] = thing;
    return number;
  }

  get(number: number): Thing {
    return this.things[number] as Thing;
  }

  release(number: number): void {
    this.things[number] = undefined;
    this.free.push(number);
  }
}
