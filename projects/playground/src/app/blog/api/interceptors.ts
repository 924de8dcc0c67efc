import type { HttpInterceptorFn } from '@angular/common/http';
import { inject, untracked } from '@angular/core';
import { Auth } from './auth';

export const BASE_URL = '/api/blog';

export const baseUrlInterceptor: HttpInterceptorFn = (request, next) =>
  next(request.clone({ url: BASE_URL + request.url }));

export const tokenInterceptor: HttpInterceptorFn = (request, next) => {
  const token = untracked(inject(Auth).session)?.token;
  return next(
    token ? request.clone({ setHeaders: { Authorization: `Bearer ${token}` } }) : request,
  );
};
