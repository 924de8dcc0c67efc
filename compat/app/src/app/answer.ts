/** What the API answers a read with. */
export interface Answer {
  text: string;
}
