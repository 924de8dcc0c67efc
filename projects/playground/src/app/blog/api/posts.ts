import { HttpClient } from '@angular/common/http';
import { inject, Injectable } from '@angular/core';
import type { Observable } from 'rxjs';
import type { Comment, Draft, PageOfPosts, Post, Tag } from './model';

/** `'feed'` is the posts of the authors whom the user follows. */
export type PostFilter = 'feed' | Partial<Record<'tag' | 'author' | 'likedBy', string>>;

@Injectable({ providedIn: 'root' })
export class Posts {
  readonly #http = inject(HttpClient);

  list(filter: PostFilter, page: number): Observable<PageOfPosts> {
    return filter === 'feed'
      ? this.#http.get<PageOfPosts>('/feed', { params: { page } })
      : this.#http.get<PageOfPosts>('/posts', { params: { ...filter, page } });
  }

  tags(): Observable<Tag[]> {
    return this.#http.get<Tag[]>('/tags');
  }

  get(id: number): Observable<Post> {
    return this.#http.get<Post>(`/posts/${id}`);
  }

  publish(draft: Draft): Observable<{ id: number }> {
    return this.#http.post<{ id: number }>('/posts', draft);
  }

  update(id: number, draft: Draft): Observable<unknown> {
    return this.#http.put(`/posts/${id}`, draft);
  }

  delete(id: number): Observable<unknown> {
    return this.#http.delete(`/posts/${id}`);
  }

  toggleLike({ id, isLiked }: Post): Observable<unknown> {
    return this.#http.request(isLiked ? 'DELETE' : 'POST', `/posts/${id}/like`);
  }

  comments(id: number): Observable<Comment[]> {
    return this.#http.get<Comment[]>(`/posts/${id}/comments`);
  }

  addComment(id: number, text: string): Observable<unknown> {
    return this.#http.post(`/posts/${id}/comments`, { text });
  }

  deleteComment(id: number, commentId: number): Observable<unknown> {
    return this.#http.delete(`/posts/${id}/comments/${commentId}`);
  }
}
