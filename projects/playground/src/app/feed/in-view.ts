import { Directive, effect, ElementRef, inject, input, output } from '@angular/core';

/** Tells when its element comes into sight, which may be as soon as it is rendered. */
@Directive({ selector: '[appInView]' })
export class InView {
  /** When this changes, it tells again if the element is still in sight. */
  readonly againOn = input<unknown>();
  readonly appInView = output();

  constructor() {
    const { nativeElement } = inject<ElementRef<Element>>(ElementRef);
    const observer = new IntersectionObserver((changes) => {
      if (changes.some(({ isIntersecting }) => isIntersecting)) this.appInView.emit();
    });
    effect((onCleanup) => {
      this.againOn();
      observer.observe(nativeElement);
      onCleanup(() => observer.disconnect());
    });
  }
}
