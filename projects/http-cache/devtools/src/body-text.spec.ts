import { bodyText } from './body-text';

describe('bodyText', () => {
  it('shows empty and falsy bodies as they are', () => {
    expect([null, 0, false, ''].map(bodyText)).toEqual(['null', '0', 'false', '']);
  });

  it('describes binary bodies', () => {
    expect(bodyText(new Blob(['abc'], { type: 'image/png' }))).toBe('Blob, 3 B, image/png');
    expect(bodyText(new Uint8Array([0, 255]).buffer)).toBe('ArrayBuffer, 2 B\n00 ff');
    expect(bodyText(new ArrayBuffer(5e6)).length).toBeLessThan(1000);
  });

  it('cuts a long body, and says by how much', () => {
    expect(bodyText('x'.repeat(51_000))).toBe(`${'x'.repeat(50_000)}\n… and 1,000 more characters`);
  });

  it('copes with what JSON cannot hold', () => {
    const circular: unknown[] = [];
    circular.push(circular);
    expect(bodyText(circular)).toContain('circular');
    expect(JSON.parse(bodyText([1n, new Set([2])]))).toEqual(['1n', [2]]);
  });
});
