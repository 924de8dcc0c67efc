/** Counts checks, and closes the output with the line that `npm test` and CI add up. */
export class Tally {
  passed = 0;
  failed = 0;

  /** Records a check by its problems. With none, it passed. */
  record(problems) {
    for (const problem of problems) console.error(problem);
    this[problems.length ? 'failed' : 'passed']++;
  }

  /** Runs a check that throws to fail, and tells whether it passed. */
  async check(title, test) {
    try {
      await test();
      console.log(`ok    ${title}`);
      this.record([]);
      return true;
    } catch (error) {
      this.record([`FAIL  ${title}\n${error.message}`]);
      return false;
    }
  }

  finish() {
    console.log(`\n${this.passed} passed, ${this.failed} failed`);
    if (this.failed) process.exitCode = 1;
  }
}
