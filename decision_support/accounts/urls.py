from django.contrib.auth import views as auth
from django.urls import path

from decision_support.accounts import views
from decision_support.accounts.sign_on import views as sign_on
from network.common.access import public

app_name = "accounts"
urlpatterns = [
    path("sign-in/", views.SignIn.as_view(), name="sign_in"),
    path("sign-on/", sign_on.start, name="sign_on"),
    path("sign-on/back/", sign_on.back, name="signed_on"),
    path("sign-out/", public(auth.LogoutView.as_view()), name="sign_out"),
    path("profile/", views.profile, name="profile"),
    path("people/", views.everyone, name="people"),
    path("people/add/", views.add, name="add"),
    path("people/<int:pk>/", views.edit, name="person"),
    path("people/<int:pk>/password/", views.reset_password, name="reset_password"),
    path("people/<int:pk>/token/", views.issue_token, name="issue_token"),
    path("people/<int:pk>/token/<int:token_id>/revoke/", views.revoke_token, name="revoke_token"),
]
