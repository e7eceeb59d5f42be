/** Lets tasks take turns. */
export class Lock {
  private last: Promise<unknown> = Promise.resolve();
  private tasks = 0;

  get isHeld(): boolean {
    return this.tasks > 0;
  }

  hold<T>(task: () => Promise<T>): Promise<T> {
    this.tasks++;
    const turn = this.last.then(task).finally(() => this.tasks--);
    this.last = turn.catch(() => {});
    return turn;
  }
}
