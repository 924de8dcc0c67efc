import { Pipe, type PipeTransform } from '@angular/core';

@Pipe({ name: 'duration' })
export class DurationPipe implements PipeTransform {
  transform(milliseconds: number): string {
    return `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`;
  }
}
