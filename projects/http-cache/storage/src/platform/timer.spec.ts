import { NgZone } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { blockPage, passTime } from '../../../test/time';
import { limitSilence } from './timer';

describe('limitSilence', () => {
  function start(limit = 1000) {
    const giveUp = jasmine.createSpy();
    return { giveUp, cancel: limitSilence(TestBed.inject(NgZone), limit, giveUp) };
  }

  it('ends at the limit on a page that runs', () => {
    const { giveUp } = start();
    passTime(999);
    expect(giveUp).not.toHaveBeenCalled();
    passTime(1);
    expect(giveUp).toHaveBeenCalledTimes(1);
  });

  for (const before of [0, 500, 999]) {
    it(`does not count a block that begins after ${before} ms`, () => {
      const { giveUp } = start();
      passTime(before);
      blockPage(60_000);
      passTime(999 - before);
      expect(giveUp).not.toHaveBeenCalled();
      passTime(100);
      expect(giveUp).toHaveBeenCalled();
    });
  }

  it('ends in a hidden tab, where every timer is late', () => {
    const { giveUp } = start();
    for (let second = 0; second < 11; second++) blockPage(1000);
    expect(giveUp).toHaveBeenCalled();
  });

  it('can be called off at any step, and never ends without a limit', () => {
    const [cancelled, endless] = [start(), start(Infinity)];
    passTime(450);
    cancelled.cancel();
    passTime(60_000);
    expect(cancelled.giveUp).not.toHaveBeenCalled();
    expect(endless.giveUp).not.toHaveBeenCalled();
  });
});
