export interface Author {
  readonly handle: string;
  readonly name: string;
}

export interface Profile extends Author {
  readonly bio: string;
  readonly postCount: number;
  readonly followerCount: number;
  readonly followingCount: number;
  readonly isFollowed: boolean;
}

export interface Draft {
  readonly title: string;
  readonly text: string;
  readonly tags: readonly string[];
}

export interface Post extends Draft {
  readonly id: number;
  readonly author: Author;
  readonly likeCount: number;
  readonly isLiked: boolean;
  readonly commentCount: number;
}

export interface PageOfPosts {
  readonly page: number;
  readonly pageCount: number;
  readonly posts: readonly Post[];
}

export interface Comment {
  readonly id: number;
  readonly author: Author;
  readonly text: string;
}

export interface Tag {
  readonly name: string;
  readonly postCount: number;
}
