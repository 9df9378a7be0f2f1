from django.contrib.auth import views as auth
from django.urls import path

from decision_support.accounts import views
from network.common.access import public

app_name = "accounts"
urlpatterns = [
    path("sign-in/", public(auth.LoginView.as_view(template_name="accounts/sign_in.html")), name="sign_in"),
    path("sign-out/", public(auth.LogoutView.as_view()), name="sign_out"),
    path("profile/", views.profile, name="profile"),
    path("people/", views.everyone, name="people"),
    path("people/add/", views.add, name="add"),
    path("people/<int:pk>/", views.edit, name="person"),
    path("people/<int:pk>/password/", views.reset_password, name="reset_password"),
    path("people/<int:pk>/token/", views.issue_token, name="issue_token"),
    path("people/<int:pk>/token/<int:token_id>/revoke/", views.revoke_token, name="revoke_token"),
]
