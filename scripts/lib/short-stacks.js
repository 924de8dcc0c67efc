/* global jasmine */
// Jasmine 4 takes the name of a spec's file from the fourth frame of a stack. WebKit sometimes gives
// fewer, and the file would then fail to load.
jasmine.StackTrace = class extends jasmine.StackTrace {
  constructor(error) {
    super(error);
    while (this.frames.length < 4) this.frames.push({ raw: '' });
  }
};
