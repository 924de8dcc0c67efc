import { Pipe, type PipeTransform } from '@angular/core';

/** `1 | count: 'like'` is "1 like", and `2 | count: 'like'` is "2 likes". */
@Pipe({ name: 'count' })
export class CountPipe implements PipeTransform {
  transform(count: number, noun: string): string {
    return `${count} ${noun}${count === 1 ? '' : 's'}`;
  }
}
