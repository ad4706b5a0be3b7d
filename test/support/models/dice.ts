/** Repeatable choices from a seed. */
export class Dice {
  constructor(private state) {}

  below(count) {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0
    return Math.floor((this.state / 2 ** 32) * count)
  }

  pick(...choices) {
    return choices[this.below(choices.length)]
  }

  times(most, make) {
    return Array.from({ length: this.below(most + 1) }, (_, at) => make(at))
  }
}
